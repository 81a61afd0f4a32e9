/* The assignment step of k-means: the nearest centre of each point. */

#define DIMENSIONS 50

void nearest(int points, int centres, const float p[][DIMENSIONS],
             const float c[][DIMENSIONS], int *label) {
  for (int i = 0; i < points; i++) {
    float least = 1e30f;
    for (int k = 0; k < centres; k++) {
      float distance = 0;
      for (int d = 0; d < DIMENSIONS; d++)
        distance += (p[i][d] - c[k][d]) * (p[i][d] - c[k][d]);
      if (distance < least) {
        least = distance;
        label[i] = k;
      }
    }
  }
}
