#include <jointeig/harmonics.h>

#include <algorithm>

#include "calls.h"
#include "ctrl_c.h"

namespace jointeig::mex {
namespace {

/// The values of an array whose first index runs fastest, with the last one fastest instead.
Vector with_axes_reversed(const Vector& values, const Shape& shape) {
  Vector reversed(values.size());
  for (Index from = 0; from < values.size(); ++from) {
    Index to = 0;
    Index rest = from;
    for (const Index length : shape) {
      to = to * length + rest % length;
      rest /= length;
    }
    reversed[to] = values[from];
  }
  return reversed;
}

/// A row and a column both have one axis.
Samples samples_of(const NumericArray& array) {
  const bool is_vector = array.shape.size() == 2 && std::min(array.shape[0], array.shape[1]) == 1;
  return {is_vector ? Shape{array.values.size()} : array.shape,
          with_axes_reversed(array.values, array.shape)};
}

Shape window_of(const mxArray* array, const std::string& name) {
  Shape window;
  for (const double length : real_vector_of(array, name)) {
    window.push_back(static_cast<Index>(whole_number(length, name, harmonics_limits::samples)));
  }
  return window;
}

HarmonicsOptions harmonics_options(Arguments arguments) {
  HarmonicsOptions options;
  if (!arguments.empty() && mxIsNumeric(arguments[0])) {
    if (!mxIsEmpty(arguments[0])) {
      options.order = count_of(arguments[0], "order");
    }
    arguments = arguments.subspan(1);
  }
  NamedOptions given(arguments);
  given.read("order", options.order, count_of);
  given.read("max_order", options.max_order, count_of);
  given.read("undamped", options.undamped, flag_of);
  given.read("spacing", options.spacing, real_vector_of);
  given.read("window", options.window, window_of);
  given.refuse_unknown();
  return options;
}

mxArray* modes_to_host(const HarmonicsResult& fit) {
  const ModeUncertainty& errors = fit.standard_errors;
  return struct_to_host({
      {"order", to_host(static_cast<double>(fit.order))},
      {"frequencies", to_host(fit.modes.frequencies)},
      {"dampings", to_host(fit.modes.dampings)},
      {"amplitudes", row_to_host(fit.amplitudes)},
      {"standard_errors", struct_to_host({{"frequencies", to_host(errors.frequencies)},
                                          {"dampings", to_host(errors.dampings)},
                                          {"amplitudes", row_to_host(errors.amplitudes)}})},
      {"noise_level", to_host(fit.noise_level)},
      {"residual", to_host(fit.residual)},
      {"spacing", row_to_host(fit.spacing)},
      {"status", to_host(std::string(to_string(fit.status)))},
      {"message", to_host(fit.message)},
      {"warnings", to_host(fit.warnings)},
  });
}

}  // namespace

Answer call_harmonics(Arguments arguments, int outputs) {
  if (arguments.empty() || outputs > 2) {
    refuse("the call is [modes, fit] = jointeig_harmonics(x, order, 'name', value, ...)");
  }
  HarmonicsOptions options = harmonics_options(arguments.subspan(1));
  const NumericArray array = numbers_of(arguments[0], "x");
  if (array.values.size() == 0) {
    refuse("x is empty");
  }
  CtrlC ctrl_c;
  options.callback = [&](const HarmonicsProgress&) { return !ctrl_c.pressed(); };
  const HarmonicsResult result = harmonics(samples_of(array), options);
  ctrl_c.pass_on();
  Answer answer{{modes_to_host(result)}, result.warnings};
  if (outputs == 2) {
    Vector fit =
        with_axes_reversed(synthesize(result).values, {array.shape.rbegin(), array.shape.rend()});
    if (!mxIsComplex(arguments[0])) {
      fit.imag().setZero();
    }
    answer.outputs.push_back(to_host(NumericArray{array.shape, fit}));
  }
  return answer;
}

}  // namespace jointeig::mex
