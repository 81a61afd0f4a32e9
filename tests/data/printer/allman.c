void emit(int);

int total(int *a, int n, int sign)
{
    int i;
    int sum = 0;

    for(i = 0; i < n; i++)
    {
        if(sign > 0)
        {
            int cell = a[i];
            sum += cell;
        }
        else
        {
            sum -= a[i];
        }

        emit(sum);
    }

    for(i = 0; i < 2; i++)
    {
        if(a[i] < 0)
        {
            continue;
        }
        sum++;
    }
    return sum;
}
