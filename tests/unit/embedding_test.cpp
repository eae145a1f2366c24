// What a program that embeds Myriad relies on: a sink for draws, cancellation, and runs on several threads.
#include <gtest/gtest.h>

#include <future>

#include "myriad/diagnose.hpp"
#include "myriad/ising.hpp"
#include "myriad/sample.hpp"

namespace myriad {
namespace {

SampleSettings pumps_on_cpu(uint64_t seed) {
  SampleSettings settings;
  settings.backend = BackendKind::kCpu;
  settings.model = "pumps";
  settings.sampler = Sampler::kHmc;
  settings.chains = 70;
  settings.warmup = 60;
  settings.iterations = 50;
  settings.threads = 2;
  settings.seed = seed;
  return settings;
}

TEST(Embedding, ASinkGetsEveryDrawInOrder) {
  struct LastSummer : DrawSink {
    Shape shape;
    int64_t draws = 0;
    double sum = 0;

    void begin(size_t, const Shape& given) override { shape = given; }
    void add(size_t, const DrawChunk& chunk) override {
      EXPECT_EQ(chunk.first, std::exchange(draws, draws + chunk.count));
      for (int64_t i = 0; i < chunk.count * shape.chains; ++i) sum += chunk.at(i / shape.chains, 10, i % shape.chains);
    }
  } sink;
  SampleSettings settings = pumps_on_cpu(1);
  settings.draw_sink = &sink;
  settings.chunk_size = 7;
  const Result result = sample(settings);
  EXPECT_EQ(sink.shape.names.at(10), "beta");
  EXPECT_EQ(sink.draws, 50);
  EXPECT_NEAR(sink.sum / (70 * 50), result.entries[0].variable("beta").mean, 1e-12);
}

TEST(Embedding, WorkWithNoResultYetThrowsWhenInterrupted) {
  SampleSettings settings;
  settings.source = "#include <myriad/model.hpp>\n#error this is never reached\n";
  settings.interrupted = [] { return true; };
  EXPECT_THROW(sample(settings), Interrupted);
  DiagnoseSettings diagnosis;
  diagnosis.interrupted = settings.interrupted;
  EXPECT_THROW(diagnose(Draws{{"x"}, 1, 4, 1, {1, 2, 4, 3}}, diagnosis), Interrupted);
}

TEST(Embedding, RunsOnSeveralThreadsDoNotMeet) {
  const auto hashes = [](uint64_t seed) {
    SampleSettings settings = pumps_on_cpu(seed);
    const std::thread::id caller = std::this_thread::get_id();
    settings.on_progress = [caller](const Progress&) { EXPECT_TRUE(std::this_thread::get_id() == caller); };
    IsingSettings lattice;
    static_cast<RunSettings&>(lattice) = settings;
    lattice.model = {20, 20};
    lattice.betas = {0.4};
    lattice.sweeps = 30;
    return sample(settings).entries[0].state_hash + run_ising(lattice).entries[0].state_hash;
  };
  std::future<std::string> first = std::async(std::launch::async, hashes, 1);
  std::future<std::string> second = std::async(std::launch::async, hashes, 2);
  EXPECT_EQ(first.get(), hashes(1));
  EXPECT_EQ(second.get(), hashes(2));
}

}  // namespace
}  // namespace myriad
