/* The cryptography of TLS connections: Diffie-Hellman over 2,048 bits, SHA-256,
 * and records sealed and opened with AES-GCM and with ChaCha20-Poly1305. */

#include "program.h"

#include <mbedtls/bignum.h>
#include <mbedtls/chachapoly.h>
#include <mbedtls/dhm.h>
#include <mbedtls/gcm.h>
#include <mbedtls/sha256.h>
#include <string.h>

enum { RECORD = 16384, RECORDS = 64, NONCE = 12, TAG = 16 };
static unsigned char *message, key[32], sealed[RECORD], opened[RECORD];

void prepare(void) { message = (unsigned char *)prose(RECORDS * RECORD); }

static void agree_on_key(void) {
  static const unsigned char PRIME[] = MBEDTLS_DHM_RFC3526_MODP_2048_P_BIN;
  unsigned char secret[sizeof PRIME];
  mbedtls_mpi prime, exponent, base, power;
  mbedtls_mpi *numbers[] = {&prime, &exponent, &base, &power};
  for (int i = 0; i < 4; i++)
    mbedtls_mpi_init(numbers[i]);
  REQUIRE(!mbedtls_mpi_read_binary(&prime, PRIME, sizeof PRIME));
  REQUIRE(!mbedtls_mpi_lset(&base, 2));
  for (int side = 0; side < 2; side++) {
    const unsigned char *bytes = message + side * sizeof PRIME;
    REQUIRE(!mbedtls_mpi_read_binary(&exponent, bytes, sizeof PRIME));
    REQUIRE(!mbedtls_mpi_exp_mod(&power, &base, &exponent, &prime, NULL));
    mbedtls_mpi_swap(&base, &power);
  }
  REQUIRE(!mbedtls_mpi_write_binary(&base, secret, sizeof secret));
  REQUIRE(!mbedtls_sha256_ret(secret, sizeof secret, key, 0));
  for (int i = 0; i < 4; i++)
    mbedtls_mpi_free(numbers[i]);
}

void run(void) {
  agree_on_key();
  mbedtls_gcm_context gcm;
  mbedtls_chachapoly_context chacha;
  mbedtls_gcm_init(&gcm);
  mbedtls_chachapoly_init(&chacha);
  REQUIRE(!mbedtls_gcm_setkey(&gcm, MBEDTLS_CIPHER_ID_AES, key, 128));
  REQUIRE(!mbedtls_chachapoly_setkey(&chacha, key));
  for (int i = 0; i < RECORDS; i++) {
    const unsigned char *record = message + i * RECORD;
    unsigned char nonce[NONCE] = {i}, tag[TAG], hash[32];
    REQUIRE(!mbedtls_gcm_crypt_and_tag(&gcm, MBEDTLS_GCM_ENCRYPT, RECORD, nonce,
                                       NONCE, NULL, 0, record, sealed, TAG,
                                       tag));
    REQUIRE(!mbedtls_gcm_auth_decrypt(&gcm, RECORD, nonce, NONCE, NULL, 0, tag,
                                      TAG, sealed, opened));
    REQUIRE(!memcmp(opened, record, RECORD));
    digest(tag, TAG);
    REQUIRE(!mbedtls_chachapoly_encrypt_and_tag(&chacha, RECORD, nonce, NULL, 0,
                                                record, sealed, tag));
    REQUIRE(!mbedtls_chachapoly_auth_decrypt(&chacha, RECORD, nonce, NULL, 0,
                                             tag, sealed, opened));
    REQUIRE(!memcmp(opened, record, RECORD));
    digest(tag, TAG);
    REQUIRE(!mbedtls_sha256_ret(record, RECORD, hash, 0));
    digest(hash, sizeof hash);
  }
  mbedtls_chachapoly_free(&chacha);
  mbedtls_gcm_free(&gcm);
}
