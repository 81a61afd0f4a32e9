/* Structs, unions, bit-fields, initializers and literals. */
void emit(long long);
struct point { short x; long y; };
struct flags { unsigned a : 3; int b : 7; _Bool c : 1; unsigned : 2; long long d : 33; char e; };
struct __attribute__((packed)) wire { char tag; int value; short pair[2]; };
struct shape { struct point corner[2]; union { int whole; unsigned char byte[4]; }; char name[6]; };
static const struct point origin[] = {{1, 2}, {.y = -4}};

static struct point moved(struct point p, int by) { p.x += by; return p; }
static struct flags flagged(void) { return (struct flags){.b = -5}; }
static struct shape named(void) { struct shape s = {.name = "abc"}; return s; }

int run(void) {
  struct flags f = {9 & 7, -64, 1, -1, 'e'};
  for (int i = 0; i < 9; i++) {
    emit(f.a++), emit(f.b += 30), emit(f.c ^= i), emit(f.d = 1LL << (26 + i));
    emit(f.a - 8 < 0), emit(f.e);
  }
  struct wire w = {1, 0x01020304, {5}};
  w.value++, w.pair[1] -= 2;
  emit(w.value + w.pair[0] + w.pair[1]);
  for (int i = 0; i < 2; i++) {
    struct shape s = {{[1] = {3, i}}, {.byte = {1, 2}}, {"hi"}}, copy;
    copy = s, s.corner[1].x = 50;
    emit(copy.corner[0].y + copy.corner[1].x + copy.corner[1].y);
    emit(copy.whole), emit(copy.name[1] + copy.name[5]);
    emit(moved(origin[i], 3).x + moved(origin[i], 3).y);
    emit((i ? s : copy).corner[1].x);
    int *list = (int[]){i, i + 1, [4] = 7}, range[6] = {[1 ... 3] = i + 2};
    emit(list[1] + list[3] + list[4] + range[3] + range[4]);
  }
  emit(flagged().b), emit(named().name[2]);
  char exact[3] = "xyz";
  int scalar = {4};
  emit(exact[2] + "text"[1] + L"wide"[3] + __func__[0] + scalar);
  emit(__builtin_offsetof(struct shape, name) + (long)&((struct point *)0)->y);
  return 0;
}
