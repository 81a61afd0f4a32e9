/* Encodes stereo music at the default level, and decodes it again. */

#include "program.h"

#include <FLAC/stream_decoder.h>
#include <FLAC/stream_encoder.h>
#include <string.h>

enum { FRAMES = 10 * 44100, CAPACITY = 5 * FRAMES };
static FLAC__int32 *music;
static FLAC__byte *file;
static size_t file_size, bytes_read, frames_decoded;

void prepare(void) {
  short *samples = stereo_music(FRAMES);
  music = allocate(2 * FRAMES * sizeof *music);
  for (int i = 0; i < 2 * FRAMES; i++)
    music[i] = samples[i];
  file = allocate(CAPACITY);
}

static FLAC__StreamEncoderWriteStatus
write_bytes(const FLAC__StreamEncoder *encoder, const FLAC__byte *bytes,
            size_t size, uint32_t samples, uint32_t frame, void *context) {
  REQUIRE(file_size + size <= CAPACITY);
  memcpy(file + file_size, bytes, size);
  file_size += size;
  return FLAC__STREAM_ENCODER_WRITE_STATUS_OK;
}

static FLAC__StreamDecoderReadStatus
read_bytes(const FLAC__StreamDecoder *decoder, FLAC__byte *bytes, size_t *size,
           void *context) {
  if (*size > file_size - bytes_read)
    *size = file_size - bytes_read;
  memcpy(bytes, file + bytes_read, *size);
  bytes_read += *size;
  return *size ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
               : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
}

static FLAC__StreamDecoderWriteStatus
check_frame(const FLAC__StreamDecoder *decoder, const FLAC__Frame *frame,
            const FLAC__int32 *const channels[], void *context) {
  for (uint32_t t = 0; t < frame->header.blocksize; t++) {
    const FLAC__int32 *original = music + 2 * frames_decoded++;
    REQUIRE(channels[0][t] == original[0] && channels[1][t] == original[1]);
  }
  return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
}

static void on_error(const FLAC__StreamDecoder *decoder,
                     FLAC__StreamDecoderErrorStatus status, void *context) {
  fail("a valid stream", __LINE__);
}

void run(void) {
  file_size = bytes_read = frames_decoded = 0;
  FLAC__StreamEncoder *encoder = FLAC__stream_encoder_new();
  REQUIRE(encoder && FLAC__stream_encoder_set_compression_level(encoder, 5));
  REQUIRE(!FLAC__stream_encoder_init_stream(encoder, write_bytes, NULL, NULL,
                                            NULL, NULL));
  REQUIRE(FLAC__stream_encoder_process_interleaved(encoder, music, FRAMES));
  REQUIRE(FLAC__stream_encoder_finish(encoder));
  FLAC__stream_encoder_delete(encoder);
  digest(file, file_size);

  FLAC__StreamDecoder *decoder = FLAC__stream_decoder_new();
  REQUIRE(decoder);
  REQUIRE(!FLAC__stream_decoder_init_stream(decoder, read_bytes, NULL, NULL,
                                            NULL, NULL, check_frame, NULL,
                                            on_error, NULL));
  REQUIRE(FLAC__stream_decoder_process_until_end_of_stream(decoder));
  REQUIRE(frames_decoded == FRAMES);
  FLAC__stream_decoder_delete(decoder);
}
