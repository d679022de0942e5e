#include <gmock/gmock.h>

#include "tests/support/scratch.h"

namespace deckfn::testing {
namespace {

using ::testing::HasSubstr;

constexpr const char* clean_result = "x,t,f0\n0.5,2,2.5\n-1.125,0.001,-1.124\n";

class Points : public ::testing::Test {
 protected:
  Points() {
    folder_.write("deck.dat",
                  "--FUNCT1\nFUNCTION x+t\n--FUNCT2\nVARFUNCTION k*T NUMCONSTANTS 1 CONSTANTS k 2\n"
                  "--FUNCT3\nFUNCTION 7\n--FUNCT4\nFUNCTION a\n"
                  "VARIABLE 0 NAME a TYPE linearinterpolation NUMPOINTS 2 TIMES 0 1 VALUES 0 1\n");
  }

  /// What the command prints: its result, or its exit code and its message.
  std::string eval(const std::string& table, const std::string& arguments = "FUNCT1") const {
    folder_.write("p.csv", table);
    const CommandResult result = folder_.run("deckfn eval deck.dat " + arguments + " --points p.csv");
    return result.exit_code == 0 ? result.out + result.err
                                 : std::to_string(result.exit_code) + " " + result.err;
  }

  Scratch folder_;
};

std::string widened(std::string_view ascii) {
  std::string bytes = "\xFF\xFE";
  for (const char c : ascii) bytes += {c, '\0'};
  return bytes;
}

TEST_F(Points, EverySpellingGivesTheCleanResult) {
  for (const std::string& table : std::vector<std::string>{
           "x,t\n0.5,2\n-1.125,0.001\n",
           "\xEF\xBB\xBFx,t\r\n0.5,2\r\n \r\n-1.125,0.001\r\n,\r\n\x1A",
           "x,t\r0.5,2\r-1.125,0.001",
           widened("x\tt\r\n0,5\t2\r\n-1,125\t0,001\r\n"),
           "x;t\n0,5;2\n-1,125;1,0E-03\n",
           "x|t\n.5|2.\n-1.125|+1e-3\n",
           "sep=:\nx:t\n0.5:2\n-1.125:0.001\n",
           "   x      t\n  0.5D0 \t 0.2d+01\n -1.125   1.0D-3  \n",
           "x\t\tt\n0.5\t\t2\n-1.125\t0.001\n",
           "x\tnote\tt\n0.5\t\t2\n-1.125\ta b\t0.001\n",
           " X , T ,\n0.5, 2,\n\u22121.125\u00A0, 1e\u22123\n",
           "\"x\",\"t\"\n\"0,5\",\"2\"\n\"-1,125\",\"0,001\"\n\"\",\"\"\n",
           ",x,\"a\nb\",t,c,c\n0,0.5,\"say \"\"hi\"\",\n\n# and\n\",2,,\n1,-1.125,5\" pipe \xB0,0.001,,\n",
           "Samples of x and t\nExported 2024-01-02, \"by hand\nt,0.5\n100\n\nx,t\n0.5,2\n-1.125,0.001\n",
           "# sample x\n# x t\n0.5 2\n# 7 7\n-1.125 0.001\n",
           "x,t\n% t is late\n0.5,2\n-1.125,0.1-002\n",
           "x,T,t\n0.5,300,2\n-1.125,hot,0.001\n",
       }) {
    EXPECT_EQ(eval(table), clean_result) << table;
  }
}

TEST_F(Points, KeepsSpecialValuesAndTakesOneColumnOrNone) {
  EXPECT_EQ(eval("t,x\n0,inf\nNaN,1\n-0.0,-0.0\n"), "t,x,f0\n0,inf,inf\nnan,1,nan\n-0,-0,-0\n");
  EXPECT_EQ(eval("x\n1,250\n0,5\n", "FUNCT1 --at t=0:1:2"),
            "x,t,f0\n1.25,0,1.25\n1.25,1,2.25\n0.5,0,0.5\n0.5,1,1.5\n");
  EXPECT_EQ(eval("A title\nid,name\n1,a\n2,b\n", "FUNCT3"), "f0\n7\n7\n");
  EXPECT_EQ(eval("x,t\n"), "x,t,f0\n");
  EXPECT_EQ(eval("x,T\n1,300\n", "FUNCT1 --at t=2"), "x,t,f0\n1,2,3\n");
}

TEST_F(Points, FreeNamesKeepTheirLetterCase) {
  EXPECT_EQ(eval("t,T,k\n1,3,9\n", "FUNCT2"), "T,f0\n3,6\n");
  EXPECT_EQ(eval("T,p\n3,1\n", "FUNCT2 --derivative p"), "T,p,f0\n3,1,0\n");
  EXPECT_THAT(eval("k,t\n1,3\n", "FUNCT2"), HasSubstr("1 p.csv:1:3: error: FUNCT2 has no input 't', and its "
                                                      "names are case-sensitive; did you mean 'T'?"));
}

TEST_F(Points, ANameFromADeckStaysTextInTheOutput) {
  folder_.write(
      "odd.dfir",
      "deckfn-ir 1\nfunction \"g\"\n  inputs [ \"@a;b\" ]\n  %0 = input \"@a;b\"\n  output %0\nend\n");
  const CommandResult result = folder_.run(R"(printf '"@a;b"\n1\n' | deckfn eval odd.dfir g --points -)");
  EXPECT_EQ(result.out + result.err, "\"'@a;b\",f0\n1,1\n");
}

TEST_F(Points, AFaultIsPlacedAndItsCauseNamed) {
  const std::vector<std::pair<std::string, std::string>> refusals = {
      {"", "1 error: the table 'p.csv' is empty"},
      {"PK\3\4", "is not text"},
      {widened("x,t\n1,2") + "a", "ends in the middle of a character"},
      {"0.5,2\n1,3\n", "1 p.csv:1:1: error: the table needs a header"},
      {"x,t,x\n1,2,3\n", "p.csv:1:5: error: columns 1 and 3 both give 'x'"},
      {"X,t,X\n1,2,3\n", "columns 1 and 3 both give 'x'"},
      {"t,x [m]\n1,2\n", "p.csv:1:3: note: the header has no column 'x'; if this is it"},
      {"x (m), t (s)\n1, 2\n", "the header has no column 'x'"},
      {"x,t\n[m],[s]\n1,2\n",
       "p.csv:2:1: error: column 'x': '[m]' is not a number; if this is a row of units"},
      {"é,x,t\n\né,1,n/a\n1,1,2\n", "p.csv:3:5: error: column 't': 'n/a' is not a number"},
      {"x,t\n1,2\n,3\n", "p.csv:3:1: error: column 'x': the cell is empty"},
      {"x,t\n1,2\n#DIV/0!,3\n", "spreadsheet's error value"},
      {"x,t\n1,2\n#N/A,3\n", "spreadsheet's error value"},
      {"x,t\n1,2\n1\n", "p.csv:3:1: error: the row has 1 cell, but the header on line 1 has 2"},
      {"x,t\n0,5,2\n", "needs quotes, or ';'"},
      {"x,t\n\"1,234\",2\n",
       "'1,234' is ambiguous: its comma may be a decimal mark or separate thousands; write 1.234 or 1234"},
      {"x;t\n1.234;2\n2,5;2\n",
       "p.csv:3:1: error: column 'x': '2,5' has a comma, but line 2 has a decimal point"},
      {"x;t\n1.234,5;2\n", "without separators between thousands"},
      {"x,t\n1,(2)\n", "write a minus sign"},
      {"x,t\n\"1\"2,3\n", "is not a number"},
      {"x,t,note\n1,2,\"open\n3,4,b\n", "p.csv:2:5: error: this quote is not closed"},
  };
  for (const auto& [table, message] : refusals) EXPECT_THAT(eval(table), HasSubstr(message)) << table;
  EXPECT_THAT(eval("x,t\n1,2\n", "FUNCT1 --at t=1"), HasSubstr("2 error: both --at and --points give 't'"));
  EXPECT_THAT(eval("title\nt\n0\n\n2\n", "FUNCT4"), HasSubstr("p.csv:5: note: that point is on this line"));
  EXPECT_THAT(folder_.run("deckfn eval deck.dat FUNCT1 --points .").err, HasSubstr("cannot read '.'"));
}

TEST_F(Points, AnEndlessLineIsRefusedWithAShortMessage) {
  const CommandResult result = folder_.run("yes x | tr -d '\\n' | deckfn eval deck.dat FUNCT1 --points -");
  EXPECT_EQ(result.exit_code, 1);
  EXPECT_THAT(result.err, HasSubstr("<stdin>:1:1: error: the line is longer than the limit"));
  EXPECT_LT(result.err.size(), 500U);
}

TEST_F(Points, RowsAreEvaluatedBeforeTheTableEnds) {
  EXPECT_EQ(folder_.run("{ echo x,t; yes 1,2; } | deckfn eval deck.dat FUNCT1 --points - | head -n 2").out,
            "x,t,f0\n1,2,3\n");
}

TEST_F(Points, CharactersAndLineEndsMayStraddleReads) {
  std::string table = widened("x,t,note\r\n");
  std::string expected = "x,t,f0\n";
  for (int i = 0; i < 20'000; ++i) {
    const std::string x = std::to_string(i);
    table += widened(x + ",0,").substr(2) + std::string("\x3D\xD8\x00\xDE\r\0\n\0", 8);
    expected += x + ",0," + x + "\n";
  }
  folder_.write("wide.csv", table);
  EXPECT_TRUE(
      folder_.run("{ head -c 1 wide.csv; tail -c +2 wide.csv; } | deckfn eval deck.dat FUNCT1 --points -")
          .out == expected);
  EXPECT_THAT(eval(table + widened("1,late,").substr(2)), HasSubstr("p.csv:20002:3: error"));
}

}  // namespace
}  // namespace deckfn::testing
