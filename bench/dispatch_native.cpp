#include "dispatch_jobs.hpp"

bench::NamedJobs bench::native_jobs(const Buffers& buffers) {
  return jobs_on<zernix::Cpu>(buffers);
}
