#include <fmt/core.h>

#include <limits>
#include <nlohmann/json.hpp>

#include "config/kinds.h"
#include "jointeig/baselines.h"
#include "jointeig/experiments/external.h"
#include "jointeig/experiments/method.h"
#include "jointeig/experiments/trials.h"

namespace jointeig::experiments {
namespace {

const std::vector<MethodKind>& method_table() {
  static const std::vector<MethodKind> kinds = external_method_kinds();
  return kinds;
}

Init read_init(const ConfigNode& node) {
  const std::string init = node.choice_or("init", {"eig-sum", "identity", "auto"});
  if (init == "auto") {
    return Init::automatic;
  }
  return init == "identity" ? Init::identity : Init::eig_sum;
}

std::vector<std::string> keys_of(const Solver& solver) {
  std::vector<std::string> keys = {"name", "label"};
  if (solver.iterative) {
    keys.insert(keys.end(), {"init", "max_iterations", "tolerance", "stop_below_decrease",
                             "stop_at_cost_of", "cost_slack"});
  }
  if (solver.statistical) {
    keys.emplace_back("weights");
  }
  for (const Parameter& parameter : solver.parameters) {
    keys.push_back(parameter.name);
  }
  return keys;
}

void read_stop_rules(const ConfigNode& node, const Solver& solver, SolverEntry& entry) {
  constexpr std::int64_t most_iterations = 1'000'000'000;
  entry.options.max_iterations = static_cast<int>(
      node.integer_or("max_iterations", solver.max_iterations, 0, most_iterations));
  entry.options.tolerance = node.number_or("tolerance", solver.tolerance, 0, infinity);
  if (const auto decrease = node.find("stop_below_decrease")) {
    entry.stop_below_decrease = decrease->number(0, 1);
  }
  if (const auto label = node.find("stop_at_cost_of")) {
    entry.stop_at_cost_of = label->text();
    entry.cost_slack = node.number_or("cost_slack", 0, 0, infinity);
  } else if (const auto slack = node.find("cost_slack")) {
    slack->fail("has no meaning without \"stop_at_cost_of\"");
  }
}

double read_parameter(const ConfigNode& node, const Parameter& parameter) {
  if (!parameter.integer) {
    return node.number_or(parameter.name, parameter.default_value, parameter.minimum,
                          parameter.maximum);
  }
  const auto whole = [](double value) {
    constexpr double limit = std::numeric_limits<int>::max();
    return static_cast<std::int64_t>(std::clamp(value, -limit, limit));
  };
  return static_cast<double>(node.integer_or(parameter.name, whole(parameter.default_value),
                                             whole(parameter.minimum), whole(parameter.maximum)));
}

void read_library_solver(const ConfigNode& node, SolverEntry& entry) {
  const Solver& solver = find_solver(node["name"].choice(names_of(all_solvers())));
  node.allow_keys(keys_of(solver));
  entry.method = library_method(solver);
  if (solver.iterative) {
    entry.options.init = read_init(node);
    read_stop_rules(node, solver, entry);
  }
  if (const auto weights = node.find("weights")) {
    for (const ConfigNode& weight : weights->items(1, 100'000)) {
      entry.options.weights.push_back(weight.number(1e-300, infinity));
    }
  }
  for (const Parameter& parameter : solver.parameters) {
    entry.options.parameters[parameter.name] = read_parameter(node, parameter);
  }
}

void read_marked_solver(const ConfigNode& node, const MethodKind& kind, SolverEntry& entry) {
  std::vector<std::string> keys = {"name", "label", "init", kind.marker};
  keys.insert(keys.end(), kind.keys.begin(), kind.keys.end());
  node.allow_keys(keys);
  entry.options.init = read_init(node);
  entry.method = kind.read(node);
}

}  // namespace

SolverEntry read_solver_entry(const ConfigNode& node) {
  if (node.is_text()) {
    node.json() = Json{{"name", node.choice(names_of(all_solvers()))}};
  }
  SolverEntry entry;
  entry.name = node["name"].text();
  entry.options.init = Init::eig_sum;
  entry.options.threads = 1;
  if (!node.has("label")) {
    node.json()["label"] = entry.name;
  }

  const auto& kinds = method_table();
  const auto kind = std::find_if(kinds.begin(), kinds.end(),
                                 [&](const MethodKind& row) { return node.has(row.marker); });
  if (kind == kinds.end()) {
    read_library_solver(node, entry);
  } else {
    read_marked_solver(node, *kind, entry);
  }

  entry.label = node["label"].text();
  if (entry.label == bound_label) {
    node["label"].fail(fmt::format(R"("{}" is kept for the row of "bound": true)", bound_label));
  }
  entry.definition = node.canonical();
  return entry;
}

}  // namespace jointeig::experiments
