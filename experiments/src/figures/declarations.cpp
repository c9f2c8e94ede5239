#include "figures/declarations.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "figures/claims.h"
#include "figures/recorders.h"
#include "figures/selection.h"

namespace jointeig::experiments {
namespace {

bool writes_file(const Config& config, const std::string& name) {
  return std::any_of(config.recorders.begin(), config.recorders.end(), [&](const auto& recorder) {
    const std::vector<std::string> files = recorder->files();
    return std::find(files.begin(), files.end(), name) != files.end();
  });
}

void require_recorder(const ConfigNode& panel, const Config& config, const std::string& kind) {
  if (!writes_file(config, kind + ".csv")) {
    panel["plot"].fail(fmt::format(R"(needs {{"kind": "{}"}} in "record")", kind));
  }
}

void check_curves_panel(const ConfigNode& panel, const Config& config) {
  panel.allow_keys({"plot", "title", "where", "solvers", "without", "init", "data", "metric", "x",
                    "x_scale", "y_scale", "overlay", "level", "inset_from"});
  const std::string data = read_curve_data(panel, config);
  std::ignore = panel["metric"].choice(metrics_of(data, config));
  std::ignore = panel.choice_or("x", has_iterations(data)
                                         ? std::vector<std::string>{"iteration"}
                                         : std::vector<std::string>{"snr_db", "n", "K", "size"});
  std::ignore = panel.choice_or("x_scale", {"linear", "log"});
  std::ignore = panel.choice_or("y_scale", {"log", "linear"});
  std::ignore = panel.boolean_or("overlay", false);
  if (const auto level = panel.find("level")) {
    std::ignore = level->number(-infinity, infinity);
  }
  if (const auto first = panel.find("inset_from")) {
    std::ignore = first->number(-infinity, infinity);
  }
}

void check_panel(const ConfigNode& panel, const Config& config) {
  const std::string plot = panel["plot"].choice(
      {"curves", "tradeoff", "histogram", "surface", "slices", "model", "samples"});
  if (plot == "curves") {
    check_curves_panel(panel, config);
  } else if (plot == "tradeoff") {
    panel.allow_keys({"plot", "title", "where", "solvers", "without", "init", "metric"});
    std::ignore = panel["metric"].choice(metrics_of("summary", config));
  } else if (plot == "histogram") {
    panel.allow_keys({"plot", "title", "where", "metric"});
    require_recorder(panel, config, "line_search");
    std::ignore = panel["metric"].choice({"step_ratio", "decrease"});
  } else {
    panel.allow_keys({"plot", "title", "where"});
    require_recorder(panel, config, plot == "model" ? "slices" : plot);
  }
  const SettingFilter checked(panel, config);
  for (const char* key : {"solvers", "without"}) {
    if (const auto labels = panel.find(key)) {
      read_series(*labels, config);
    }
  }
  if (const auto init = panel.find("init")) {
    std::ignore = init->choice({"eig-sum", "identity", "auto"});
  }
  if (const auto title = panel.find("title")) {
    std::ignore = title->text();
  }
}

std::string read_figure_name(const ConfigNode& node, const std::vector<std::string>& taken) {
  std::string name = node.text();
  if (name.size() > 100 ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") != std::string::npos) {
    node.fail("names two files, so it has at most 100 of a-z, 0-9, _ and -");
  }
  if (std::find(taken.begin(), taken.end(), name) != taken.end()) {
    node.fail("another figure has this name");
  }
  return name;
}

void check_figures(const ConfigNode& figures, const Config& config) {
  std::vector<std::string> names;
  for (const ConfigNode& figure : figures.items(0)) {
    figure.allow_keys({"name", "title", "caption", "paper_figure", "columns", "panels"});
    names.push_back(read_figure_name(figure["name"], names));
    for (const char* key : {"title", "caption"}) {
      if (const auto text = figure.find(key)) {
        std::ignore = text->text();
      }
    }
    if (const auto number = figure.find("paper_figure")) {
      std::ignore = number->integer(1, 1000);
    }
    std::ignore = figure.integer_or("columns", 2, 1, 6);
    for (const ConfigNode& panel : figure["panels"].items(1, 100)) {
      check_panel(panel, config);
    }
  }
}

}  // namespace

void read_figures_and_claims(const ConfigNode& root, Config& config) {
  if (const auto figures = root.find("figures")) {
    check_figures(*figures, config);
  }
  if (const auto claims = root.find("claims")) {
    config.recorders.push_back(read_claims(*claims, config));
  }
}

std::string read_curve_data(const ConfigNode& owner, const Config& config) {
  std::vector<std::string> choices{"summary"};
  for (const std::string kind :
       {"trace", "line_search", "ratio", "start_ratio", "normalized_cost"}) {
    if (writes_file(config, kind + ".csv")) {
      choices.push_back(kind);
    }
  }
  return owner.choice_or("data", choices);
}

std::vector<std::string> metrics_of(const std::string& data, const Config& config) {
  if (data == "trace") {
    return {"cost"};
  }
  if (data == "line_search") {
    return {"cost", "step_ratio", "decrease"};
  }
  if (data == "start_ratio") {
    return {"cost_ratio_db"};
  }
  return data == "normalized_cost" ? std::vector{data} : config.layout().metrics;
}

bool has_iterations(const std::string& data) { return data == "trace" || data == "line_search"; }

std::string read_series_label(const ConfigNode& node, const Config& config) {
  std::vector<std::string> labels = config.layout().labels;
  for (const auto& recorder : config.recorders) {
    if (const auto* adding = dynamic_cast<const SeriesRecorder*>(recorder.get())) {
      const std::vector<std::string> added = adding->added_labels();
      labels.insert(labels.end(), added.begin(), added.end());
    }
  }
  return config.may_lack_labels ? node.text() : node.choice(labels);
}

std::vector<std::string> read_series(const ConfigNode& list, const Config& config) {
  std::vector<std::string> labels;
  for (const ConfigNode& item : list.items()) {
    labels.push_back(read_series_label(item, config));
  }
  return labels;
}

}  // namespace jointeig::experiments
