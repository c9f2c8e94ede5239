#include "jointeig/io/text.h"
#include "scratch.h"

namespace jointeig::io {
namespace {

using namespace std::string_literals;
using Tables = Scratch;
using JsonFiles = Scratch;
using OctaveText = Scratch;
using Refusals = std::vector<std::pair<std::string, std::string>>;

TEST(Text, DecodesEachEncodingToTheSameText) {
  for (const std::string& bytes :
       {"a\n\xC3\xA9"s,
        "\xEF\xBB\xBF"
        "a\r\n\xC3\xA9"s,
        "a\r\xE9"s,
        "\xFF\xFE"
        "a\0\n\0\xE9\0"s,
        "\xFE\xFF\0a\0\n\0\xE9"s, "a\0\n\0\xE9\0"s, "\xFF\xFE\0\0a\0\0\0\n\0\0\0\xE9\0\0\0"s}) {
    EXPECT_EQ(decode_text(bytes), "a\n\xC3\xA9");
  }
  EXPECT_EQ(decode_text("\xFF\xFE\x3D\xD8\x00\xDE"s), "\xF0\x9F\x98\x80");
  EXPECT_THAT(error_of([] {
                decode_text(
                    "\xFF\xFE"
                    "a\0b"s);
              }),
              HasSubstr("truncated"));
}

TEST_F(Tables, EverySpellingOfARealStackReadsTheSame) {
  for (const char* text : {
           "1.5,2\n3,4\n5,6\n7,-8\n",
           "1.5 2\r\n3 4\r\n\r\n5 6\r\n7 -8",
           "# header\n 1.5e+00\t2\n3\t4\n5\t6\n7\t-0.8D+01\n",
           "sep=;\n1,5;2\n;\n3;4\n5;6\n7;\u22128\n",
           "1,5 2\n3 4\n5 6\n7 -8\n",
           "\"1,5\",\"2\"\n3,4\n5,6\n7,-8\n",
           "Run 3 of 5,,\n,,\n,a,b\nx,1.5,2\ny,3,4\nx,5,6\ny,7,-8,\n",
           "\"\",\"V1\",\"V2\"\n\"1\",1.5,2\n\"2\",3,4\n\"3\",5,6\n\"4\",7,-8\n",
           "\"V1\" \"V2\"\n\"1\" 1.5 2\n\"2\" 3 4\n\"3\" 5 6\n\"4\" 7 -8\n",
           ",0,1\n0,1.5,2\n1,3,4\n2,5,6\n3,7,-8\n",
           "0,1\n1.5,2\n3,4\n5,6\n7,-8\n",
           ",1.5,2\n,3,4\n,5,6\n,7,-8\n",
           "Matrix 1\n1.5 2\n3 4\nMatrix 2\n5 6\n7 -8\n",
           "1.5,2,5,6\n3,4,7,-8\n",
           "A(:,:,1) =\n\n 1.5 2\n 3 4\n\nA(:,:,2) =\n\n 1.0e+01 *\n\n 0.5 0.6\n 0.7 -0.8\n",
           ", , 1\n\n  [,1] [,2]\n[1,] 1.5 2\n[2,] 3 4\n\n, , 2\n\n  [,1] [,2]\n[1,] 5 6\n[2,] 7 "
           "-8\n",
           "2\u00D72\u00D72 Array{Float64, 3}:\n[:, :, 1] =\n 1.5 2\n 3 4\n\n[:, :, 2] =\n 5 6\n 7 "
           "-8\n",
           "[[[ 1.5  2. ]\n  [ 3.\n  4. ]]\n\n [[ 5.   6. ]\n  [ 7.  -8. ]]]\n",
           "array([[[1.5, 2.],\n [3., 4.]],\n\n [[5., 6.],\n [7., -8.]]])",
           "A = [1.5 2; 3 4];\nB = [5 6\n 7 -8];\n",
       }) {
    SCOPED_TRACE(text);
    EXPECT_NO_THROW(EXPECT_EQ(read(text), (Entries{1.5, 2, 3, 4, 5, 6, 7, -8})));
  }
}

TEST_F(Tables, EverySpellingOfComplexNumbersReadsTheSame) {
  for (const char* text : {
           "1+2i,3.5-4i\n5,-6i\n",
           "1 + 2i   3.5 - 4i\n5 + 0i   0 - 6i\n",
           "1+ 2i 3.5- 4i\n5 -6i\n",
           " (1+2j), (3.5e+00-4e+00j)\n (5+0j), (0+-6j)\n",
           "1.0 + 2.0im\t3.5 - 4.0im\n5.0f0 + 0.0f0im\t0.0 - 6.0im\n",
           "1+2i;3,5-4i\n5;-6i\n",
           "(1,2) (3.5,-4)\n(5,0) (0,-6)\n",
           "[[1. +2.j 3.5 -4.j]\n [5. +0.j 0. -6.j]]",
           "ComplexF64[1.0 + 2.0im 3.5 - 4.0im; 5.0 + 0.0im 0.0 - 6.0im]",
       }) {
    SCOPED_TRACE(text);
    EXPECT_NO_THROW(EXPECT_EQ(read(text), (Entries{{1, 2}, {3.5, -4}, 5, {0, -6}})));
  }
}

TEST_F(Tables, AFlawIsRefusedWithItsPlace) {
  for (const auto& [text, message] : Refusals{
           {"", "empty"},
           {"hello\n", "no row of numbers"},
           {"1,2\n3,NaN\n", "line 2, column 2: \"NaN\" is not a finite"},
           {"NA,NA\n1,2\n3,4\n", "line 1, column 1"},
           {"1,2\n3,1e999\n", "line 2, column 2"},
           {"1,2,3\n4,5\n7,8,9\n", "line 2: a ragged row"},
           {"1,2,3\n4,,6\n7,8,9\n", "line 2, column 2: the value is missing"},
           {",2,3\n4,5,6\n7,8,9\n", "line 1, column 1: the value is missing"},
           {"1,2\n3,(4.5)\n", "line 2, column 2"},
           {"#DIV/0!,2\n3,4\n", "line 1, column 1"},
           {"a,1,2,ok\nb,3,4,ok\n", "line 2, column 4"},
           {"1,2\n3,x\n", "line 2, column 2: \"x\" is not a number"},
           {"1,2\n3,4\n5,x\n7,y\n", "line 3, column 2"},
           {"1,2,3\n4,5,6\n", "2 rows of 3 values are not a square"},
           {"1,2,3\n4,5,6\n7,8,9\n10,11,12\n", "4 rows of 3"},
           {"1 2 3\n4 5 6\n\n1 2 3\n4 5 6\n\n1 2 3\n4 5 6\n", "lines 1 to 2"},
           {"a,1,2,3\nb,4,5,6\nc,7,8,9\na,1,2\nb,3,4\n", "line 4: a ragged row"},
           {"1.234;2,5\n3;4\n", "one decimal mark"},
           {"\"1,234\",2\n3,4\n", "thousands separator"},
           {"[[1 2]\n [3 4", "line 1: truncated"},
           {"Columns 1 through 2\n1 2\n", "wraps"},
           {"%%MatrixMarket matrix\n1 1 1\n1 1 2\n1 1 3\n", "Matrix Market"},
       }) {
    EXPECT_THAT(error(text), HasSubstr(message)) << text;
  }
}

TEST_F(Tables, FilesOfDifferentSizesAreRefused) {
  EXPECT_THAT(error_of([&] {
                read_matrices({file("1 2\n3 4", "a"), file("1", "b")});
              }),
              HasSubstr("b: size mismatch: 1x1 here, but the matrices before it are 2x2"));
}

TEST_F(JsonFiles, EveryLayoutReadsTheSame) {
  for (const char* text : {
           R"([[["1+2j", 3], [4, 5]]])",
           R"({"real": [[1, 3], [4, 5]], "imag": [[2, 0], [0, 0]]} // comment)",
           R"([{"re": [[1, 3], [4, 5]], "im": [[2, 0], [0, 0]]}])",
           R"({"title": "x", "n": 2, "data": {"A": [[{"re": 1, "im": 2}, 3], [4, 5]]}})",
           R"([[[[1, 2], [3, 0]], [[4, 0], [5, 0]]]])",
       }) {
    EXPECT_EQ(read(text), (Entries{{1, 2}, 3, 4, 5})) << text;
  }
}

TEST_F(JsonFiles, AFlawIsRefusedWithItsPlace) {
  for (const auto& [text, message] : Refusals{
           {"[[1, 2],\n [3, NaN]]", "line 2, column 6: NaN"},
           {"[[1, 2], [3, 1e999]]", "finite"},
           {"[[1, 2], [3", "truncated"},
           {"[[1, 2], [3]]", "item [1]: ragged"},
           {"[[1, 2], [3, null]]", "item [1][1]: null"},
           {R"({"A1": [[1, 2], [3, 4]], "A2": [[1, 2], [3]]})", "\"A2\": item [1]"},
           {R"({"A": [[1]], "A": [[2]]})", "twice"},
           {R"([[{"re": 1, "i": 2}]])", "item [0][0]: object"},
           {R"({"real": [[1]], "imag": [1]})", "differ in shape"},
           {std::string(100'000, '['), "nested deeper than the limit"},
       }) {
    EXPECT_THAT(error(text, "a.json"), HasSubstr(message)) << text.substr(0, 80);
  }
}

TEST_F(JsonFiles, VariablesAreChosenByNameOrByShape) {
  EXPECT_EQ(read(R"({"A10": 3, "A2": 2, "A1": 1})"), (Entries{1, 2, 3}));
  EXPECT_EQ(read(R"({"z": 3, "y": 2})"), (Entries{3, 2}));
  const char* two_sets = R"({"A": [[[1]], [[2]]], "B": [[[3]], [[4]]]})";
  EXPECT_THAT(error(two_sets), HasSubstr(R"("A" (2x1x1), "B" (2x1x1). Choose with --variable)"));
  EXPECT_EQ(read(two_sets, {.variables = {"B", "A"}}), (Entries{3, 4, 1, 2}));
  EXPECT_THAT(error_of([&] { return read(two_sets, {.variables = {"C"}}); }),
              HasSubstr("no variable \"C\""));
}

TEST_F(OctaveText, SizesAreCheckedBeforeAnythingIsAllocated) {
  const std::string head = "# name: A\n# type: ";
  for (const auto& [text, message] : Refusals{
           {"matrix\n# rows: 9000\n# columns: 9000\n 1\n", "truncated"},
           {"matrix\n# rows: 1\n# columns: 1\n 1.2", "truncated"},
           {"matrix\n# rows: 1\n# columns: 1\n 1 2\n", "line 5, column 4: more values"},
           {"sparse matrix\n# nnz: 0\n# rows: 99999\n# columns: 99999\n", "limit of 10000"},
           {"sparse matrix\n# nnz: 1\n# rows: 2\n# columns: 2\n3 1 1\n", "not an index"},
           {"cell\n# rows: 99999999\n# columns: 99999999\n", "truncated"},
       }) {
    EXPECT_THAT(error(head + text), HasSubstr(message)) << text;
  }
}

}  // namespace
}  // namespace jointeig::io
