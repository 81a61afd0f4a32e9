/* Fletcher's checksum of each packet in a buffer. */

void fletcher(int packets, int length, const unsigned char *data,
              unsigned *sums) {
  for (int p = 0; p < packets; p++) {
    unsigned low = 0, high = 0;
    for (int i = 0; i < length; i++) {
      low = (low + data[p * length + i]) % 255;
      high = (high + low) % 255;
    }
    sums[p] = high << 8 | low;
  }
}
