#pragma once

#include <algorithm>
#include <stdexcept>

#include "jointeig/stack.h"
#include "kernels/kernels.h"

// From stacks to kernel arguments, and the threading of kernel calls.

namespace jointeig {

/// A single matrix gets step 0, so that it serves every k.
inline kernels::Planes planes(Stack& X) {
  return {X.real(), X.imag(), X.stride(), X.count() > 1 ? X.stride() * X.columns() : 0};
}

inline kernels::ConstPlanes planes(const Stack& X) {
  return {X.real(), X.imag(), X.stride(), X.count() > 1 ? X.stride() * X.columns() : 0};
}

inline void require_fit(bool shapes_fit) {
  if (!shapes_fit) {
    throw std::invalid_argument("the shapes of the stacks do not fit the operation");
  }
}

/// task(0) to task(count − 1), in any order. Tasks of equal size go to the threads in runs, so that
/// a matrix of a stack stays in one core's cache from one operation to the next.
template <class Task>
void run_tasks(int threads, Index count, const Task& task, bool equal_sizes = true) {
  if (threads <= 1 || count <= 1 || available_threads(threads) == 1) {
    for (Index t = 0; t < count; ++t) {
      task(t);
    }
  } else if (equal_sizes) {
#pragma omp parallel for schedule(static) num_threads(threads)
    for (Index t = 0; t < count; ++t) {
      task(t);
    }
  } else {
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (Index t = 0; t < count; ++t) {
      task(t);
    }
  }
}

/// The product, cut into tasks. Each entry is summed in the same order however it is cut.
void run_product(const kernels::Product& product, int threads);

}  // namespace jointeig
