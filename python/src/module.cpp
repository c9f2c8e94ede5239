// jointeig._core: arrays in, dictionaries out. The package around it checks types and names things.

#include <jointeig/baselines.h>
#include <jointeig/esprit.h>
#include <jointeig/jointeig.h>
#include <jointeig/stack.h>
#include <nanobind/eigen/dense.h>
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/complex.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>
#include <omp.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <future>
#include <stdexcept>

namespace nb = nanobind;

namespace jointeig::python {
namespace {

template <class... Constraints>
using Array = nb::ndarray<const Complex, nb::c_contig, nb::device::cpu, Constraints...>;
using Batch = Array<nb::ndim<4>>;   // (B, K, n, n)
using Starts = Array<nb::ndim<3>>;  // (B, n, n), or (1, n, n) for all, or (0, n, n) for none

template <class AnyArray>
Matrix matrix_at(const AnyArray& array, std::size_t index) {
  using RowMajor = Eigen::Matrix<Complex, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  const std::size_t rows = array.shape(array.ndim() - 2);
  const std::size_t columns = array.shape(array.ndim() - 1);
  return Eigen::Map<const RowMajor>(array.data() + index * rows * columns, static_cast<Index>(rows),
                                    static_cast<Index>(columns));
}

MatrixSet set_at(const Batch& batch, std::size_t b) {
  std::vector<Matrix> matrices;
  for (std::size_t k = 0; k < batch.shape(1); ++k) {
    matrices.push_back(matrix_at(batch, b * batch.shape(1) + k));
  }
  return matrices;
}

/// Runs work(options, stop) on a thread of its own, while this one looks out for Ctrl-C.
template <class Work>
auto interruptibly(Options options, const Work& work) {
  std::atomic<bool> stop = false;
  // A callback in Python stays on the caller's thread, where it meets Ctrl-C by itself.
  const auto launch = options.callback ? std::launch::deferred : std::launch::async;
  options.interrupted = [&stop] { return stop.load(); };
  const nb::gil_scoped_release release;
  auto result = std::async(launch, [&] { return work(options, stop); });
  while (result.wait_for(std::chrono::milliseconds(50)) == std::future_status::timeout) {
    const nb::gil_scoped_acquire acquire;
    if (PyErr_CheckSignals() != 0) {
      stop = true;
      throw nb::python_error();
    }
  }
  return result.get();
}

/// Calls task(b) for b < count, and throws what the first failing one threw.
template <class Task>
void in_parallel(std::size_t count, int threads, std::atomic<bool>& stop, const Task& task) {
  if (count == 1) {
    return task(0);  // outside a parallel region, so that a large solve can use threads itself
  }
  const int team = std::min(available_threads(threads), omp_get_num_procs());
  std::vector<std::exception_ptr> errors(count);
#pragma omp parallel for schedule(dynamic) num_threads(team)
  for (std::size_t b = 0; b < count; ++b) {
    try {
      if (!stop) {
        task(b);
      }
    } catch (const std::invalid_argument& error) {
      errors[b] = std::make_exception_ptr(
          std::invalid_argument("set " + std::to_string(b) + " of the batch: " + error.what()));
      stop = true;
    } catch (...) {
      errors[b] = std::current_exception();
      stop = true;
    }
  }
  for (const std::exception_ptr& error : errors) {
    if (error) {
      std::rethrow_exception(error);
    }
  }
}

template <class EigenMatrix>
nb::object array_or_none(EigenMatrix matrix) {
  return matrix.size() == 0 ? nb::none() : nb::cast(std::move(matrix), nb::rv_policy::move);
}

/// The fields of jointeig.Result.
nb::dict to_dict(Result result) {
  nb::dict fields;
  fields["status"] = to_string(result.status);
  fields["usable"] = is_usable(result.status);
  fields["message"] = result.message;
  fields["eigenvalues"] = nb::cast(std::move(result.eigenvalues), nb::rv_policy::move);
  fields["eigenvectors"] = nb::cast(std::move(result.eigenvectors), nb::rv_policy::move);
  fields["cost"] = result.cost;
  fields["residual"] = result.residual;
  fields["condition"] = result.condition;
  fields["iterations"] = result.iterations;
  fields["trace"] = array_or_none(
      RealVector(RealVector::Map(result.trace.data(), static_cast<Index>(result.trace.size()))));
  fields["noise_level"] = result.noise_level;
  fields["standard_errors"] = array_or_none(std::move(result.standard_errors));
  return fields;
}

nb::list solve_batch(const Batch& batch, const std::string& name, const Options& given,
                     const Starts& starts, bool sort) {
  const Solver& solver = find_solver(name);
  static_cast<void>(solver.resolve(given));  // a bad option is not the fault of one set
  std::vector<Result> results(batch.shape(0));
  interruptibly(given, [&](const Options& common, std::atomic<bool>& stop) {
    in_parallel(results.size(), common.threads, stop, [&](std::size_t b) {
      Options options = common;
      if (starts.shape(0) > 0) {
        options.start = matrix_at(starts, b % starts.shape(0));
      }
      results[b] = solver(set_at(batch, b), options);
      if (sort) {
        sort_eigenpairs(results[b]);
      }
    });
  });
  nb::list list;
  for (Result& result : results) {
    list.append(to_dict(std::move(result)));
  }
  return list;
}

nb::tuple find_modes(const Array<>& array, Index order, const Shape& window,
                     const std::string& name, const Options& given) {
  const Solver& solver = find_solver(name);
  const Samples samples{Shape(array.shape_ptr(), array.shape_ptr() + array.ndim()),
                        Vector::Map(array.data(), static_cast<Index>(array.size()))};
  Result result = interruptibly(given, [&](const Options& options, const std::atomic<bool>&) {
    return solver(shift_matrices(samples, order, window), options);
  });
  sort_eigenpairs(result);
  Modes modes = modes_of(result.eigenvalues);
  return nb::make_tuple(std::move(modes.frequencies), std::move(modes.dampings),
                        to_dict(std::move(result)));
}

nb::list describe_solvers() {
  nb::list list;
  for (const Solver& solver : all_solvers()) {
    std::map<std::string, double> defaults;
    for (const Parameter& parameter : solver.parameters) {
      defaults[parameter.name] = parameter.default_value;
    }
    if (solver.iterative) {
      defaults["max_iterations"] = solver.max_iterations;
      defaults["tolerance"] = solver.tolerance;
    }
    list.append(nb::make_tuple(solver.name, solver.summary, defaults));
  }
  return list;
}

// A handle, so that options can be copied without the GIL. The caller keeps the function alive.
void set_callback(Options& options, nb::handle function) {
  options.callback = [function](const Iteration& at) {
    const nb::gil_scoped_acquire acquire;
    return nb::cast<bool>(function(at.index, at.cost, at.step, at.inner_iterations));
  };
}

void bind_options(nb::module_& module) {
  nb::enum_<Init>(module, "Init")
      .value("automatic", Init::automatic)
      .value("eig_sum", Init::eig_sum)
      .value("identity", Init::identity);
  nb::class_<Options>(module, "Options")
      .def(nb::init<>())
      .def_rw("init", &Options::init)
      .def_rw("max_iterations", &Options::max_iterations)
      .def_rw("tolerance", &Options::tolerance)
      .def_rw("eigenvalues_only", &Options::eigenvalues_only)
      .def_rw("record_trace", &Options::record_trace)
      .def_rw("seed", &Options::seed)
      .def_rw("threads", &Options::threads)
      .def_rw("weights", &Options::weights)
      .def_rw("standard_errors", &Options::standard_errors)
      .def_rw("parameters", &Options::parameters)
      .def("set_callback", &set_callback, nb::keep_alive<1, 2>());
}

}  // namespace
}  // namespace jointeig::python

NB_MODULE(_core, module) {
  using namespace jointeig::python;
  bind_options(module);
  module.def("solve", &solve_batch);
  module.def("esprit", &find_modes);
  module.def("solvers", &describe_solvers);
  module.def("simd_target", &jointeig::simd_target, "The instruction set that the kernels run on.");
  module.attr("version") = JOINTEIG_VERSION;
}
