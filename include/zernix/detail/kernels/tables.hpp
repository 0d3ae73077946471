// All that the kernels of the CPU keep for a plan, and how a kernel family takes its turn.
#pragma once

#include <zernix/detail/kernels/jobs.hpp>
#include <zernix/detail/kernels/koornwinder_tables.hpp>
#include <zernix/detail/kernels/newton/tables.hpp>
#include <zernix/detail/kernels/torus_rows.hpp>

namespace zernix::detail {

inline constexpr int family_ranks = 6;

template <class C>
struct Tables {
  Schedule<C> schedule;
  // A Series reads these two as well. Each is null where it does not serve.
  const TorusRows<C>* torus = nullptr;
  NewtonTables<C>* newton = nullptr;
  KoornwinderTables* koornwinder = nullptr;  // for images, likewise
  Array<void*, family_ranks> of_family{};    // by rank
};

/// A job for a plan on the CPU.
template <class T, class Job>
struct Evaluation {
  const Tables<CoefficientOf<T>>& tables;
  int threads;
  const Job& job;
};

inline namespace ZERNIX_ISA {

/// Each family specialises this. A job goes to the lowest rank that takes it. A family has:
///   run<W>(tables, job, threads)                  for the jobs that it knows; false to decline
///   reserve<Dimensions>(schedule, width, arena)   if it has tables of its own: room for those
template <int Rank>
struct Family {};

}  // namespace ZERNIX_ISA

}  // namespace zernix::detail
