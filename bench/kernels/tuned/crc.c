/* A CRC-32, bit by bit. */

void crc(int n, const unsigned char *data, unsigned *result) {
  unsigned value = 0xffffffffu;
  for (int i = 0; i < n; i++) {
    value ^= data[i];
    for (int bit = 0; bit < 8; bit++)
      value = (value >> 1) ^ (0xedb88320u & -(value & 1));
  }
  *result = ~value;
}
