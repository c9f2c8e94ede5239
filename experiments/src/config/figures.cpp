#include "config/figures.h"

#include <fmt/format.h>
#include <regex.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "config/curve_names.h"
#include "embedded_files.h"
#include "text/strict_json.h"

namespace jointeig::experiments {
namespace {

using Names = std::vector<std::string>;

const Json& config_schema() {
  static const Json schema = parse_strict_json(embedded::schema_json, "configs/schema.json");
  return schema;
}

const Json& definition_of(const Json& rule) {
  constexpr std::size_t prefix = std::string_view("#/$defs/").size();
  return config_schema().at("$defs").at(rule.at("$ref").get<std::string>().substr(prefix));
}

bool matches(const std::string& text, const std::string& pattern) {
  regex_t compiled;
  if (regcomp(&compiled, pattern.c_str(), REG_EXTENDED | REG_NOSUB) != 0) {
    throw std::logic_error("configs/schema.json: cannot read the pattern " + pattern);
  }
  const bool found = regexec(&compiled, text.c_str(), 0, nullptr, 0) == 0;
  regfree(&compiled);
  return found;
}

/// Follows as much of JSON Schema as the figures use, and three keywords that tie them to the
/// rest of a config: "x-names", "x-recorder" and "x-unique".
class FigureCheck {
 public:
  explicit FigureCheck(const Config& config) : config_(config) {}

  void check(const ConfigNode& node, const Json& rule) {
    const std::string type = rule.value("type", "");
    if (rule.contains("$ref")) {
      check_reference(node, rule);
    } else if (rule.contains("oneOf")) {
      check_panel(node, rule.at("oneOf"));
    } else if (rule.contains("enum")) {
      static_cast<void>(node.choice(rule.at("enum").get<Names>()));
    } else if (type == "object") {
      check_object(node, rule);
    } else if (type == "array") {
      for (const ConfigNode& item :
           node.items(rule.value("minItems", 0), rule.at("maxItems").get<std::size_t>())) {
        check(item, rule.at("items"));
      }
    } else if (type == "string") {
      check_text(node, rule);
    } else if (type == "integer") {
      static_cast<void>(node.integer(rule.at("minimum").get<std::int64_t>(),
                                     rule.at("maximum").get<std::int64_t>()));
    } else if (type == "number") {
      static_cast<void>(
          node.number(rule.value("minimum", -infinity), rule.value("maximum", infinity)));
    } else {
      static_cast<void>(node.boolean());
    }
  }

 private:
  void check_reference(const ConfigNode& node, const Json& rule) {
    if (rule.at("$ref") == "#/$defs/text") {
      static_cast<void>(node.text());
    } else {
      check(node, definition_of(rule));
    }
  }

  void check_text(const ConfigNode& node, const Json& rule) {
    const std::string text = node.text();
    if (rule.contains("pattern") && !matches(text, rule.at("pattern").get<std::string>())) {
      node.fail("expected " + rule.at("description").get<std::string>());
    }
    if (rule.contains("x-unique") && !figure_names_.insert(text).second) {
      node.fail("another figure has this name");
    }
  }

  /// The key `plot` chooses among the rules.
  void check_panel(const ConfigNode& panel, const Json& references) {
    Names plots;
    std::map<std::string, const Json*> rules;
    for (const Json& reference : references) {
      const Json& rule = definition_of(reference);
      for (const std::string& plot : rule.at("properties").at("plot").at("enum").get<Names>()) {
        plots.push_back(plot);
        rules[plot] = &rule;
      }
    }
    const std::string plot = panel["plot"].choice(plots);
    const std::string needed = rules[plot]->value("x-recorder", Json::object()).value(plot, "");
    const auto is_needed = [&](const auto& recorder) { return recorder->kind == needed; };
    if (!needed.empty() &&
        std::none_of(config_.recorders.begin(), config_.recorders.end(), is_needed)) {
      panel["plot"].fail(fmt::format(R"(needs {{"kind": "{}"}} in "record")", needed));
    }
    data_ = {config_.problems.metrics};
    check_object(panel, *rules[plot]);
  }

  void check_object(const ConfigNode& node, const Json& rule) {
    const Json& properties = rule.at("properties");
    Names keys;
    for (auto property = properties.begin(); property != properties.end(); ++property) {
      keys.push_back(property.key());
    }
    node.allow_keys(keys);
    const Names required = rule.value("required", Names());
    for (const std::string& key : keys) {
      const Json& property = properties.at(key);
      const bool wanted = node.has(key) || std::count(required.begin(), required.end(), key) > 0;
      if (property.contains("x-names")) {
        check_names(node, key, property.at("x-names").get<std::string>(), wanted);
      } else if (wanted) {
        check(node[key], property);
      } else if (property.contains("default")) {
        node.json()[key] = property.at("default");
      }
    }
  }

  /// A value whose choices come from the config.
  void check_names(const ConfigNode& owner, const std::string& key, const std::string& what,
                   bool wanted) {
    if (what == "data") {
      data_ = read_curve_data(owner, config_);
    } else if (what == "axis") {
      Names axes = config_.problems.settings.front().swept_keys();
      axes.insert(axes.begin(), {"snr_db", "n", "K", "size"});
      static_cast<void>(owner.choice_or(key, data_.by_iteration ? Names{"iteration"} : axes));
    } else if (what == "settings") {
      static_cast<void>(SettingFilter(owner, config_.problems.settings));
    } else if (what == "labels" && wanted) {
      read_series(owner[key], config_);
    } else if (wanted) {
      Names metrics = data_.metrics;
      if (what == "compared metric") {
        std::erase_if(metrics, [](const std::string& name) {
          return metric_named(name).role == Metric::Role::iterations;
        });
      }
      static_cast<void>(owner[key].choice(metrics));
    }
  }

  const Config& config_;
  CurveData data_;  // of the panel under way
  std::set<std::string> figure_names_;
};

}  // namespace

void check_figures(const ConfigNode& figures, const Config& config) {
  FigureCheck(config).check(figures, config_schema().at("properties").at("figures"));
}

}  // namespace jointeig::experiments
