enum op { ADD, SUB };

void scale(float *y, const float *x, int n, int clip)
{
	int i;

	for (i = 0; i < n; i++) {
		float v = x[i] * 2.0f;

		if (clip && v > 1.0f)
			v = 1.0f;	/* saturate */
		y[i] = v;
	}
}

void apply(int *a, int n, enum op how)
{
	for (int i = 0; i < n; i++)
		switch (how) {
		case ADD:
			a[i] += i;
			break;
		case SUB:
			a[i] -= i;
			break;
		}
}

void swap_ends(char *s, int wanted)
{
	if (wanted)
		for (int i = 0, j = 3; i < j; i++, j--) {
			char t = s[i];
			s[i] = s[j];
			s[j] = t;
		}
}

void clear(int *a) { for (int i = 0; i < 2; i++) a[i] = 0; }
