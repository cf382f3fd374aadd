#include "ismbox/app/settings/flags.hpp"

#include "support/catch.hpp"

TEST_CASE("A driver's flag replaces one of the library's only if that is from 0.6.0 or later") {
  using namespace ismbox;
  double ours = 1;
  double theirs = 2;
  const auto default_with = [&](const char* release) {
    app::Flags flags;
    flags.add("rate", &ours, app::in::number, "The library's").since(release);
    flags.add("rate", &theirs, app::in::number, "The driver's");
    return flags["rate"].text();
  };
  for (const char* release : {"0.6.0", "0.7.1", "0.10.0", "1.0.0"})
    CHECK(default_with(release) == "2");
  for (const char* release : {"", "0.2.0", "0.5.9"})
    CHECK_THROWS_WITH(default_with(release), "the name --rate is taken; give the new flag another");
}
