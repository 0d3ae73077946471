// Any of the formats may be gzipped.
#include "common/text_file.hpp"
#include "zernix_fit/formats/formats.hpp"

#if defined(ZERNIX_FIT_HAS_CFITSIO)
#include <array>
#include <memory>

#define ZLIB_CONST
#include <zlib.h>
#endif

namespace zernix_fit {

std::optional<std::string> gunzip(std::string_view bytes) {
  if (!bytes.starts_with("\x1F\x8B")) {
    return std::nullopt;
  }
#if defined(ZERNIX_FIT_HAS_CFITSIO)
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + 16) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> end(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  std::string plain;
  std::array<char, 1 << 14> block{};
  for (int status = Z_OK; status != Z_STREAM_END || stream.avail_in > 0;) {
    if (status == Z_STREAM_END) {
      inflateReset(&stream);  // another member follows
    }
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = block.size();
    status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      refuse("the gzip file is damaged or cut short");
    }
    if (plain.size() + block.size() > example::max_file_bytes) {
      refuse("unpacked, the file is larger than the limit of 4 GiB");
    }
    plain.append(block.data(), block.size() - stream.avail_out);
  }
  return plain;
#else
  refuse("the file is gzipped: unpack it, or build zernix-fit with CFITSIO and zlib installed");
#endif
}

}  // namespace zernix_fit
