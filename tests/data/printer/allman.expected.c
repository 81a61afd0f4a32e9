void emit(int);

int total(int *a, int n, int sign)
{
    int i;
    int sum = 0;

    if(sign > 0)
    {
        for(i = 0; i < n; i++)
        {
            int cell = a[i];
            sum += cell;

            emit(sum);
        }
    }
    else
    {
        for(i = 0; i < n; i++)
        {
            sum -= a[i];

            emit(sum);
        }
    }

    if(a[0] >= 0)
        sum++;
    if(a[1] >= 0)
        sum++;
    return sum;
}
