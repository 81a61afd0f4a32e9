extern void emit (int);

void
each (const int *a, int n)
{
  int i;
  for (i = 0; i < n; i++)
    {
      if (a[i] == 0)
        continue;
      emit (a[i]);
    }
  while (n > 0)
    emit (n--);
}

void
skips (int n)
{
  while (n > 0)
    {
      if (n & 1)
        goto next;
      emit (n);
    next:
      n--;
      emit (0);
    }
}
