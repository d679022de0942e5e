#include <gmock/gmock.h>

#include "ir/function.h"
#include "ir/support/diagnostic.h"
#include "ir/support/escaping.h"

namespace deckfn::testing {
namespace {

TEST(Support, APlaceComesBackFromItsText) {
  for (const ir::Place& place :
       {ir::Place{"C:/a:b.dat", 12, 3}, ir::Place{}, ir::Place{"a:1"}, ir::Place{"a:b:c"}})
    EXPECT_EQ(ir::Place::of_text(place.text()), place) << place.text();
}

TEST(Support, Escaping) {
  EXPECT_EQ(ir::base64("deck") + ir::base64("deckf") + ir::base64("deckfn"), "ZGVjaw==ZGVja2Y=ZGVja2Zu");
  EXPECT_EQ(ir::hexadecimal("\x01\xFE"), "01fe");
  EXPECT_EQ(ir::json_string("a\"\\\n\xE9"), R"("a\"\\\u000aé")");
  EXPECT_EQ(ir::xml_escaped("<a&\x01"), "&#60;a&amp;?");
}

TEST(Support, ABrokenInvariantIsAnInternalError) {
  ir::Function one;
  ir::Function other;
  const auto is_internal =
      ::testing::Throws<ir::Error>(::testing::Property(&ir::Error::fault, ir::Fault::internal));
  EXPECT_THAT([&] { return one.add_input("x") + other.add_input("y"); }, is_internal);
  EXPECT_THAT([&] { return one.graph.make(ir::Op::neg, 99); }, is_internal);
}

}  // namespace
}  // namespace deckfn::testing
