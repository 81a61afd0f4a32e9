/* The shortest paths between all pairs of nodes. */

#include "length.h"

void paths(int n, int d[][LENGTH(n, 100)]) {
  for (int via = 0; via < n; via++)
    for (int from = 0; from < n; from++)
      for (int to = 0; to < n; to++) {
        int length = d[from][via] + d[via][to];
        d[from][to] = length < d[from][to] ? length : d[from][to];
      }
}
