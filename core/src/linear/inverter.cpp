#include <utility>

#include "linear/planes.h"

namespace jointeig {
namespace {

Index panel_width(Index n) { return n <= kernels::max_panel ? n : 24; }

void swap_columns(Stack& M, Index a, Index b) {
  std::swap_ranges(M.real(a), M.real(a) + M.rows(), M.real(b));
  std::swap_ranges(M.imag(a), M.imag(a) + M.rows(), M.imag(b));
}

}  // namespace

Inverter::Inverter(Index n, int threads)
    : n_(n),
      panel_rows_(panel_width(n), panel_width(n) < n ? n : 1, 1, threads),
      pivots_(static_cast<std::size_t>(n)) {}

bool Inverter::run(Stack& M, Index* pivots) {
  require_fit(M.rows() == n_ && M.columns() == n_ && M.count() == 1);
  const Index width = panel_width(n_);
  if (!kernels::active().eliminate(n_, planes(M), 0, width, pivots)) {
    return false;
  }
  for (Index first = 0; width < n_ && first < n_; first += width) {
    if (!spread_panel(M, first, std::min(first + width, n_), pivots)) {
      return false;
    }
  }
  for (Index p = n_ - 1; pivots != nullptr && p >= 0; --p) {
    if (pivots[p] != p) {
      swap_columns(M, p, pivots[p]);
    }
  }
  return true;
}

// The panel now holds the columns in which its steps differ from I. Every other column gets the
// same steps as one product: its rows first..last−1 move out, and it gains panel × those rows.
// The next panel is updated first, and eliminated while other threads update the rest.
bool Inverter::spread_panel(Stack& M, Index first, Index last, Index* pivots) {
  const kernels::Planes m = planes(M);
  const kernels::Planes moved = planes(panel_rows_);
  const Index width = panel_width(n_);
  const Index task_columns = 2 * width;
  const auto update = [&](Index begin, Index end) {
    for (Index j = begin; j < end; ++j) {
      const kernels::Planes column = m.from(0, j);
      for (Index p = first; p < last; ++p) {
        const Index r = pivots != nullptr ? pivots[p] : p;
        std::swap(column.re[p], column.re[r]);
        std::swap(column.im[p], column.im[r]);
        *moved.from(p - first, j).re = std::exchange(column.re[p], 0.0);
        *moved.from(p - first, j).im = std::exchange(column.im[p], 0.0);
      }
    }
    if (begin < end) {
      kernels::active().product({{n_, end - begin, 1},
                                 last - first,
                                 m.from(0, first),
                                 moved.from(0, begin),
                                 m.from(0, begin),
                                 1,
                                 true});
    }
  };
  const Index next_last = std::min(last + width, n_);
  bool regular = true;
  const auto run_task = [&](Index task) {
    if (task == 0) {
      update(last, next_last);
      regular = kernels::active().eliminate(n_, m, last, next_last, pivots);
      return;
    }
    const Index begin = (task - 1) * task_columns;
    const Index end = std::min(begin + task_columns, n_);
    update(begin, std::min(end, first));
    update(std::max(begin, next_last), end);
  };
  run_tasks(panel_rows_.threads(), 1 + (n_ + task_columns - 1) / task_columns, run_task,
            /*equal_sizes=*/false);
  return regular;
}

}  // namespace jointeig
