#include "dispatch_jobs.hpp"

std::function<void()> bench::native_job(int degree, const Buffers& buffers) {
  return job_on<zernix::Cpu>(degree, buffers);
}
