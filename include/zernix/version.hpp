// The library's version. The build and the package recipes read it from here.
#pragma once

// NOLINTBEGIN(modernize-macro-to-enum): the preprocessor must be able to test these.
#define ZERNIX_VERSION_MAJOR 0
#define ZERNIX_VERSION_MINOR 1
#define ZERNIX_VERSION_PATCH 0
// NOLINTEND(modernize-macro-to-enum)

/// 10000 major + 100 minor + patch, for comparisons.
#define ZERNIX_VERSION \
  (ZERNIX_VERSION_MAJOR * 10000 + ZERNIX_VERSION_MINOR * 100 + ZERNIX_VERSION_PATCH)
