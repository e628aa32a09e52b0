// Runs a test that passes with a mock and one that fails, and expects one of each.
#undef NDEBUG
#include <cassert>
#include <gmock/gmock.h>

struct Sensor {
  MOCK_METHOD(int, read, (int));
};

TEST(Recipe, Passes) {
  Sensor sensor;
  EXPECT_CALL(sensor, read(1)).WillOnce(testing::Return(42));
  EXPECT_EQ(sensor.read(1), 42);
}

TEST(Recipe, Fails) { EXPECT_EQ(1, 2); }

int main(int argc, char **argv) {
  testing::InitGoogleMock(&argc, argv);
  assert(RUN_ALL_TESTS() == 1);
  const auto *all = testing::UnitTest::GetInstance();
  assert(all->successful_test_count() == 1 && all->failed_test_count() == 1);
}
