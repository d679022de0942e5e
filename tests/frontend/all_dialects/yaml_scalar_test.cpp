#include <gtest/gtest.h>

#include "frontend/shared/yaml.h"

namespace deckfn::frontend {
namespace {

/// Each pair is the text of a member's value, and the value that the YAML standard gives it.
void expect_values(std::initializer_list<std::pair<std::string, std::string>> scalars) {
  for (const auto& [written, value] : scalars) {
    const Tree list = parse_yaml(std::make_shared<const ir::Source>("a.yaml", "- key: " + written));
    EXPECT_EQ(list.children.at(0).at("key").text, value) << written;
  }
}

TEST(YamlScalar, InSingleQuotes) {
  expect_values({{"'A''''*b'", "A''*b"},
                 {"''''''", "''"},
                 {R"('\n "')", R"(\n ")"},
                 {"' a  \n    b\n\n\n    c '", " a b\n\nc "}});
}

TEST(YamlScalar, InDoubleQuotes) {
  expect_values({{R"("\t\"\\\/\x41\u03c0\U0001F600\ud83d\ude00\_")", "\t\"\\/Aπ😀😀\u00A0"},
                 {"\"a \\\n    \\ b\"", "a  b"},
                 {"\"2\\ \n    *t\"", "2  *t"},
                 {"\"a\\\n\n    b\"", "a\nb"},
                 {R"("\0")", std::string(1, '\0')}});
}

TEST(YamlScalar, FoldsACrlfAsItDoesALineFeed) {
  expect_values({{"'a \r\n    b\r\n\r\n    c'", "a b\nc"}, {"\"a\\\r\n    b\"", "ab"}});
}

TEST(YamlScalar, InBlocks) {
  expect_values({{">\n    a\n    b\n\n    c\n", "a b\nc\n"},
                 {">-\n    2*t\n\n      + x\n    + y\n\n", "2*t\n\n  + x\n+ y"},
                 {">+ # a > b-\n    a\n\n  other: 1\n", "a\n\n"},
                 {">1\n    a\n    b\n", " a\n b\n"},
                 {"|\n\n    a\n      b\n\n", "\na\n  b\n"},
                 {"|\n    a", "a"},
                 {"|\n", ""}});
}

}  // namespace
}  // namespace deckfn::frontend
