extern void emit (int);

void
each (const int *a, int n)
{
  int i;
  i = 0;
  if (i < n)
    {
      do
        {
          if (a[i] == 0)
            continue;
          emit (a[i]);
        }
      while (i++, i < n);
    }
  if (n > 0)
    {
      do
        {
          emit (n--);
        }
      while (n > 0);
    }
}

void
skips (int n)
{
  if (n > 0)
    {
      do
        {
          if (n & 1)
            goto next;
          emit (n);
        next:
          n--;
          emit (0);
        }
      while (n > 0);
    }
}
