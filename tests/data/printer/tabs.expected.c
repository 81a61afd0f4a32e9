enum op { ADD, SUB };

void scale(float *y, const float *x, int n, int clip)
{
	int i;

	if (clip) {
		for (i = 0; i < n; i++) {
			float v = x[i] * 2.0f;

			if (v > 1.0f)
				v = 1.0f;	/* saturate */
			y[i] = v;
		}
	} else {
		for (i = 0; i < n; i++) {
			float v = x[i] * 2.0f;

			y[i] = v;
		}
	}
}

void apply(int *a, int n, enum op how)
{
	switch (how) {
	case ADD:
		for (int i = 0; i < n; i++)
			a[i] += i;
		break;
	case SUB:
		for (int i = 0; i < n; i++)
			a[i] -= i;
		break;
	}
}

void swap_ends(char *s, int wanted)
{
	if (wanted) {
		{
			char t = s[0];
			s[0] = s[3];
			s[3] = t;
		}
		{
			char t = s[1];
			s[1] = s[2];
			s[2] = t;
		}
	}
}

void clear(int *a) {
	a[0] = 0;
	a[1] = 0;
}
