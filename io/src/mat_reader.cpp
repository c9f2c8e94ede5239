#include <span>

#include "formats.h"
#include "jointeig/io/memory.h"
#include "matio_handles.h"
#include "scalar_type.h"

namespace jointeig::io {
namespace {

using SharedMatFile = std::shared_ptr<mat_t>;

void require_of_matio(bool success) {
  const std::string error = take_matio_error();
  if (!success) {
    refuse("truncated or damaged: matio cannot read it{}{}", error.empty() ? "" : ": ", error);
  }
}

char scalar_kind(matio_types type) {
  switch (type) {
    case MAT_T_SINGLE:
    case MAT_T_DOUBLE:
      return 'f';
    case MAT_T_INT8:
    case MAT_T_INT16:
    case MAT_T_INT32:
    case MAT_T_INT64:
      return 'i';
    default:
      return 'u';
  }
}

/// The first `count` values of a block that matio has read for `variable`.
std::vector<Complex> mat_values(const matvar_t& variable, const void* data, std::size_t count) {
  const std::size_t width = Mat_SizeOf(variable.data_type);
  const ScalarReader read = scalar_reader(scalar_kind(variable.data_type), width);
  require_of_matio(read != nullptr && data != nullptr);
  const auto* split = static_cast<const mat_complex_split_t*>(data);
  const auto* real = static_cast<const char*>(variable.isComplex != 0 ? split->Re : data);
  const auto* imag = static_cast<const char*>(variable.isComplex != 0 ? split->Im : nullptr);
  std::vector<Complex> values(count);
  for (std::size_t i = 0; i < count; ++i) {
    values[i] = {read(real + i * width, false),
                 imag != nullptr ? read(imag + i * width, false) : 0};
  }
  return values;
}

std::vector<Complex> densify(const matvar_t& variable) {
  const std::size_t rows = variable.dims[0];
  const std::size_t columns = variable.dims[1];
  const auto* sparse = static_cast<const mat_sparse_t*>(variable.data);
  require_of_matio(variable.rank == 2 && sparse != nullptr && sparse->njc == columns + 1);
  std::vector<Complex> values(rows * columns);
  const std::size_t count = sparse->jc[columns];
  if (count == 0) {
    return values;
  }
  require_of_matio(count <= sparse->ndata && count <= sparse->nir);
  const std::vector<Complex> stored = mat_values(variable, sparse->data, count);
  for (std::size_t j = 0; j < columns; ++j) {
    for (std::size_t at = sparse->jc[j]; at < sparse->jc[j + 1]; ++at) {
      if (at >= count || sparse->ir[at] >= rows) {
        refuse("damaged: column {} has a sparse index out of range", j + 1);
      }
      values[j * rows + sparse->ir[at]] += stored[at];
    }
  }
  return values;
}

Shape mat_shape(const matvar_t& variable) {
  return variable.dims == nullptr ? Shape{0} : Shape(variable.dims, variable.dims + variable.rank);
}

/// The elements of a cell array, or the fields of a struct. Any of them may be null.
std::span<matvar_t*> mat_children(const matvar_t& variable) {
  return {static_cast<matvar_t**>(variable.data),
          variable.data == nullptr ? 0 : variable.nbytes / sizeof(matvar_t*)};
}

/// One variable of the file. Its header has been read; its data are read on first use.
class MatTree : public std::enable_shared_from_this<MatTree> {
 public:
  MatTree(SharedMatFile file, MatVariable root) : file_(std::move(file)), root_(std::move(root)) {}

  void add_to(Contents& contents) {
    if (root_->name != nullptr && root_->name[0] != '\0') {
      add(contents, root_->name, root_.get(), 0);
    }
  }

 private:
  /// The fields of a struct become variables of their own, "s.A".
  void add(Contents& contents, const std::string& name, matvar_t* node, int depth) {
    check_nesting(depth);
    if (node == nullptr || node->class_type != MAT_C_STRUCT || entry_count(mat_shape(*node)) != 1) {
      contents.add(describe(name, node, depth));
      return;
    }
    char* const* field = Mat_VarGetStructFieldnames(node);
    for (matvar_t* child : mat_children(*node)) {
      add(contents, name + '.' + *field++, child, depth + 1);
    }
  }

  Variable describe(const std::string& name, const matvar_t* node, int depth) {
    check_nesting(depth);
    if (node == nullptr || node->class_type == MAT_C_EMPTY) {
      return {.name = name, .problem = "empty, or of a class that holds no numbers"};
    }
    if (node->class_type == MAT_C_CELL) {
      std::vector<Variable> elements;
      for (const matvar_t* child : mat_children(*node)) {
        elements.push_back(describe("", child, depth + 1));
      }
      return list_of(name, std::move(elements));
    }
    if (node->class_type < MAT_C_SPARSE || node->class_type > MAT_C_UINT64) {
      return {.name = name, .problem = node->class_type == MAT_C_CHAR ? "text" : "not numbers"};
    }
    return {name, {{mat_shape(*node), true, [tree = shared_from_this(), node] {
                      return tree->load(*node);
                    }}}};
  }

  std::vector<Complex> load(const matvar_t& node) {
    if (!loaded_) {
      require_memory(sizeof(Complex) * dense_entries(root_.get()), "reading it");
      require_of_matio(Mat_VarReadDataAll(file_.get(), root_.get()) == 0);
      loaded_ = true;
    }
    if (node.class_type == MAT_C_SPARSE) {
      return densify(node);
    }
    return mat_values(node, node.data, static_cast<std::size_t>(entry_count(mat_shape(node))));
  }

  /// matio reads the whole tree at once.
  static double dense_entries(const matvar_t* node) {
    if (node == nullptr || node->class_type == MAT_C_SPARSE) {
      return 0;
    }
    if (node->class_type != MAT_C_CELL && node->class_type != MAT_C_STRUCT) {
      return entry_count(mat_shape(*node));
    }
    double count = 0;
    for (const matvar_t* child : mat_children(*node)) {
      count += dense_entries(child);
    }
    return count;
  }

  SharedMatFile file_;
  MatVariable root_;
  bool loaded_ = false;
};

/// The last four bytes of the header: the version, and a mark of the byte order.
bool has_mat_version(std::string_view bytes, char version) {
  const std::string_view mark = bytes.size() >= 128 ? bytes.substr(124, 4) : "";
  return mark == std::string{0, version, 'I', 'M'} || mark == std::string{version, 0, 'M', 'I'};
}

}  // namespace

bool is_mat(std::string_view bytes) {
  return has_mat_version(bytes, 1) || has_mat_version(bytes, 2);
}

Contents parse_mat(std::string_view bytes, const std::filesystem::path& path) {
  if (!std::filesystem::is_regular_file(path)) {
    refuse("a MAT file cannot be read from a pipe");
  }
  const bool is_v5 = has_mat_version(bytes, 1);
  const std::size_t count = is_v5 ? check_mat5(bytes) : 0;
  take_matio_error();
  const SharedMatFile file =
      is_v5 ? MatFile(Mat_Open(path.c_str(), MAT_ACC_RDONLY)) : open_mat73(bytes, path);
  require_of_matio(file != nullptr);

  Contents contents{.habit = StackAxis::last};
  for (std::size_t i = 0; !is_v5 || i < count; ++i) {
    MatVariable root(Mat_VarReadNextInfo(file.get()));
    // A v7.3 file that HDF5 cannot open seems to have no variables.
    if (!is_v5 && !root && i > 0 && take_matio_error().empty()) {
      break;
    }
    within(fmt::format("variable {}", i + 1), [&] { require_of_matio(root != nullptr); });
    std::make_shared<MatTree>(file, std::move(root))->add_to(contents);
  }
  return contents;
}

}  // namespace jointeig::io
