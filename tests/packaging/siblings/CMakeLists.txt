# One folder finds zernix and links it PUBLIC. Its sibling sees none of the imported targets.
cmake_minimum_required(VERSION 3.25)
project(siblings LANGUAGES CXX)
add_subdirectory(finder)
add_subdirectory(user)
