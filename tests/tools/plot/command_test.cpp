#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/scratch.h"

namespace deckfn::testing {
namespace {

using ::testing::AllOf;
using ::testing::EndsWith;
using ::testing::HasSubstr;
using ::testing::Not;

/// Parses a.svg as XML and prints its texts. Then it prints each curve's points in the units of the ticks or,
/// for a heat map, the palette index at each corner of the decoded image.
constexpr const char* inspector = R"python(
import base64, re, struct, xml.etree.ElementTree as tree, zlib
root = tree.parse("a.svg").getroot()
texts = root.findall("{*}text")
print("|".join(text.text or "" for text in texts))
def unit(anchor, axis, shift):
    ticks = [t for t in texts if t.get("text-anchor") == anchor and re.fullmatch("[-.0-9e]+", t.text)]
    (p, a), (q, b) = [(float(t.get(axis)) + shift, float(t.text)) for t in (ticks[0], ticks[-1])]
    return lambda pixel: "%g" % (round(a + (b - a) * (float(pixel) - p) / (q - p), 2) + 0)
x, y = unit("middle", "x", 0.5), unit("end", "y", -3.5)
for curve in root.findall("{*}path[@class='curve']"):
    print(*(f"{kind}{x(a)},{y(b)}" for kind, a, b in re.findall("([ML])([-.0-9]+) ([-.0-9]+)", curve.get("d"))))
for image in root.findall("{*}image"):
    data = base64.b64decode(image.get("{http://www.w3.org/1999/xlink}href").split(",")[1], validate=True)[8:]
    chunks = {}
    while data:
        end = 8 + int.from_bytes(data[:4], "big")
        assert zlib.crc32(data[4:end]) == int.from_bytes(data[end:end + 4], "big")
        chunks[data[4:8]], data = data[8:end], data[end + 4:]
    width, height = struct.unpack(">II", chunks[b"IHDR"][:8])
    rows = zlib.decompress(chunks[b"IDAT"])
    assert len(rows) == (width + 1) * height
    print("top", rows[1], rows[width], "bottom", rows[-width], rows[-1])
)python";

class PlotCommand : public ::testing::Test {
 protected:
  [[nodiscard]] CommandResult plot(const std::string& expression, const std::string& flags) const {
    scratch.write("a.dat", "-----FUNCT1\nSYMBOLIC_FUNCTION_OF_SPACE_TIME " + expression + "\n");
    return scratch.run("LC_ALL=C COLUMNS=40 LINES=16 deckfn plot a.dat FUNCT1 " + flags);
  }

  /// What the inspector makes of the picture.
  [[nodiscard]] std::string inspect(const CommandResult& plotted) const {
    EXPECT_EQ(plotted.exit_code, 0) << plotted.err;
    scratch.write("inspector.py", inspector);
    const CommandResult result = scratch.run("python3 inspector.py");
    EXPECT_EQ(result.err, "");
    return result.out;
  }

  Scratch scratch;
  std::string ramped =
      "(1+x)*a\nVARIABLE 0 NAME a TYPE linearinterpolation NUMPOINTS 3 TIMES 2 3 6 VALUES 0 1 1";
};

TEST_F(PlotCommand, DrawsACurveWhereItsTicksSay) {
  EXPECT_THAT(inspect(plot("x*fabs(t-1)", "--at x=2,t=3:0:301 -o a.svg")),
              AllOf(HasSubstr("FUNCT1|a.dat, x = 2|"), HasSubstr("|t|f|f0\n"), EndsWith("M3,4 L1,0 L0,2\n")));
  EXPECT_THAT(inspect(plot("t^2", "--at t=0:2:11 --derivative t -o - >a.svg")),
              AllOf(HasSubstr("d(t) of FUNCT1|"), EndsWith("M0,0 L2,4\n")));
  EXPECT_THAT(inspect(plot("5", "--at t=0:2:11 -o a.svg")), EndsWith("M0,5 L2,5\n"));
}

TEST_F(PlotCommand, DrawsOverTheTablesByDefault) {
  const CommandResult bare = plot(ramped, "-o a.svg");
  EXPECT_THAT(bare.err, HasSubstr("x is taken as 0"));
  EXPECT_THAT(inspect(bare), AllOf(HasSubstr("x = 0|"), HasSubstr("M2,0 L3,1 "), EndsWith("L6,1\n")));
  EXPECT_THAT(inspect(plot(ramped, "--at x=1 -o a.svg")), EndsWith("L6,2\n"));
}

TEST_F(PlotCommand, SamplesTheKnots) {
  const std::string table =
      "a\nVARIABLE 0 NAME a TYPE linearinterpolation NUMPOINTS 5 VALUES 0 0 5 0 0 TIMES ";
  EXPECT_THAT(inspect(plot(table + "0 1.23456 1.234561 1.234562 4", "-o a.svg")), HasSubstr("L1.23,5 "));
  EXPECT_THAT(inspect(plot(table + "0 1.5 1.5 1.500001 4", "--at t=4:0:5 -o a.svg")), HasSubstr("L1.5,5 "));
  EXPECT_THAT(inspect(plot(table + "0 0.49999 0.5 0.50001 1 PERIODIC T1 0 T2 9", "--at t=0:3:4 -o a.svg")),
              AllOf(HasSubstr("L0.5,5 "), HasSubstr("L2.5,5 ")));
}

TEST_F(PlotCommand, DrawsOverTheRunsTimesWhereTheDeckHasThem) {
  const std::string run = "\n--STRUCTURAL DYNAMIC\nTIMESTEP 0.1\nMAXTIME 3\n";
  const std::string table = "a\nVARIABLE 0 NAME a TYPE linearinterpolation NUMPOINTS 4 VALUES 0 5 0 0 TIMES ";
  EXPECT_THAT(inspect(plot(table + "0 1 2 1e9" + run, "-o a.svg")),
              AllOf(HasSubstr("L1,5 "), EndsWith("L3,0\n")));
  EXPECT_THAT(inspect(plot("2*t" + run, "-o a.svg")), EndsWith("L3,6\n"));
  EXPECT_THAT(inspect(plot(table + "0 1 2 2.5" + run, "-o a.svg")),
              AllOf(HasSubstr("outside the domain"), EndsWith("L2.5,0\n")));
  EXPECT_THAT(inspect(plot(table + "4 5 6 7" + run, "-o a.svg")), EndsWith("L7,0\n"));

  const std::string function =
      "&OUTPUTS output_t = 0, 2 /\n&FUNCTION name='f' type='tabular' tabular_data=0,0,8,4 /\n";
  scratch.write("time.inp", function + "&THERMAL_BC type='flux' flux_func='f' /\n");
  scratch.write("heat.inp", function + "&MATERIAL viscosity_func='f' /\n");
  EXPECT_THAT(inspect(scratch.run("deckfn plot time.inp f -o a.svg")), EndsWith("L2,1\n"));
  EXPECT_THAT(inspect(scratch.run("deckfn plot heat.inp f -o a.svg")), EndsWith("L8,4\n"));
}

TEST_F(PlotCommand, LeavesGapsAndSaysSo) {
  const CommandResult pole = plot("1/t", "--at t=-2:1:4 -o a.svg");
  EXPECT_THAT(pole.err, HasSubstr("infinite or NaN: 1 of 4 values"));
  EXPECT_THAT(inspect(pole), EndsWith("M-2,-0.5 L-1,-1 M1,1 L1,1\n"));
  EXPECT_THAT(inspect(plot("sqrt(t)", "--at t=-2:-1:4 -o a.svg")),
              AllOf(HasSubstr("4 of 4"), EndsWith("f0\n\n")));

  const CommandResult outside = plot(ramped, "--at x=0,t=4:8:5 -o a.svg");
  EXPECT_EQ(outside.exit_code, 1);
  EXPECT_THAT(outside.err, AllOf(HasSubstr("t = 7"), HasSubstr("--blank-outside")));
  EXPECT_THAT(inspect(plot(ramped, "--at x=0,t=4:8:5 --blank-outside -o a.svg")),
              AllOf(HasSubstr("outside the domain: 2 of 5 points"), EndsWith("M4,1 L6,1\n")));
}

TEST_F(PlotCommand, DrawsAHeatMapWithTheFirstSweepAcross) {
  EXPECT_THAT(inspect(plot("x+3*t", "--at x=0:1:7,t=1:0:5 -o a.svg")),
              AllOf(HasSubstr("|x|t|0|0.5|"), EndsWith("top 191 254 bottom 0 64\n")));
  EXPECT_THAT(inspect(plot("x/t", "--at x=0:1:7,t=0:1:5 --range 0:0.5 -o a.svg")),
              EndsWith("top 0 254 bottom 255 255\n"));
}

TEST_F(PlotCommand, ChoosesAmongManyComponents) {
  std::string deck = "-----FUNCT1\n";
  for (int i = 0; i < 30; ++i)
    deck += fmt::format("COMPONENT {0} SYMBOLIC_FUNCTION_OF_SPACE_TIME {0}*t\n", i);
  scratch.write("b.dat", deck);
  const std::string command = "deckfn plot b.dat FUNCT1 --at t=0:1:3 -o a.svg";
  EXPECT_THAT(inspect(scratch.run(command)),
              AllOf(HasSubstr("only the first 12 of 30"), HasSubstr("|f11\n"), EndsWith("L1,11\n")));
  EXPECT_THAT(inspect(scratch.run(command + " --component 29,2")),
              EndsWith("|f29|f2\nM0,0 L1,29\nM0,0 L1,2\n"));
  EXPECT_THAT(scratch.run(command + " --component 30").err, HasSubstr("there is no component 30"));
}

TEST_F(PlotCommand, KeepsANameAsText) {
  scratch.write("<b>&.ir", R"(deckfn-ir 1
function "</title><script>]]>&amp;\01"
  inputs [ "t" ]
  %t = input "t"
  output %t
end
)");
  const std::string seen =
      inspect(scratch.run("deckfn plot '<b>&.ir' '</title><script>]]>&amp;\001' --at t=0:1:2 -o a.svg"));
  EXPECT_THAT(seen, HasSubstr("</title><script>]]>&amp;?|<b>&.ir|"));
  EXPECT_THAT(read_file(scratch.path("a.svg")), Not(HasSubstr("<script")));
}

TEST_F(PlotCommand, DrawsInTheTerminal) {
  EXPECT_EQ(plot("heaviside(t-1)", "--at t=0:2:1000").out, R"(FUNCT1
a.dat
1.0 +                 *****************
    |                 *
    |                 *
0.5 +                 *
    |                *
    |                *
    |                *
  0 +*****************
    ++-------+--------+-------+-------+
     0      0.5      1.0     1.5    2.0
                     t
)");
  EXPECT_THAT(plot("x", "--at x=0:1:2,y=0:1:2").out, HasSubstr("1.0 +................@@@@@@@@@@@@@@@@@\n"));
  EXPECT_THAT(scratch.run("LC_ALL=C.UTF-8 deckfn plot a.dat FUNCT1 --at x=0:1:2").out, HasSubstr("0 ┤⣀"));
}

TEST_F(PlotCommand, RefusesWrongCalls) {
  for (const char* flags :
       {"", "--at t=1", "--at t=1:1:9", "--at x=0:1:2,y=0:1:2,t=0:1:2", "--at t=0:1:2 -o a.png",
        "--at t=0:1:2 --range 1", "--at t=0:1:2 --range 2:1", "--at t=0:1:2 --component -1",
        "--at t=0:1:2 --component 0,0,0,0,0,0,0,0,0,0,0,0,0"}) {
    EXPECT_EQ(plot("t", flags).exit_code, 2) << flags;
  }
  EXPECT_THAT(scratch.run("cp a.dat deck; deckfn plot deck FUNCT1 --at t=0:1:2 -o ./deck").err,
              HasSubstr("the deck itself"));
}

TEST_F(PlotCommand, AFailureLeavesTheEarlierPictureWhole) {
  scratch.write("a.svg", "earlier");
  EXPECT_EQ(plot(ramped, "--at x=0,t=0:9:10 -o a.svg").exit_code, 1);
  const CommandResult full = scratch.run("(ulimit -f 1; deckfn plot a.dat FUNCT1 --at x=0 -o a.svg)");
  EXPECT_EQ(full.exit_code, 1);
  EXPECT_THAT(full.err, HasSubstr("cannot write"));
  EXPECT_EQ(read_file(scratch.path("a.svg")), "earlier");
  EXPECT_EQ(scratch.run("LC_ALL=C ls -A").out, ".err\n.out\na.dat\na.svg\n");
}

}  // namespace
}  // namespace deckfn::testing
