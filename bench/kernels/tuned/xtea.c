/* The XTEA cipher on a run of independent blocks. */

void xtea(int blocks, int rounds, unsigned *v, const unsigned *key) {
  for (int b = 0; b < blocks; b++) {
    unsigned left = v[2 * b], right = v[2 * b + 1], sum = 0;
    for (int r = 0; r < rounds; r++) {
      left += (((right << 4) ^ (right >> 5)) + right) ^ (sum + key[sum & 3]);
      sum += 0x9e3779b9u;
      right += (((left << 4) ^ (left >> 5)) + left) ^ (sum + key[sum >> 11 & 3]);
    }
    v[2 * b] = left;
    v[2 * b + 1] = right;
  }
}
