/// @file
/// The library's version. The build and the package recipes read it from here.
#pragma once

/// The first number of the version.
#define ZERNIX_VERSION_MAJOR 0
/// The second number of the version.
#define ZERNIX_VERSION_MINOR 4
/// The third number of the version.
#define ZERNIX_VERSION_PATCH 0

/// 10000 major + 100 minor + patch, for comparisons.
#define ZERNIX_VERSION \
  (ZERNIX_VERSION_MAJOR * 10000 + ZERNIX_VERSION_MINOR * 100 + ZERNIX_VERSION_PATCH)
