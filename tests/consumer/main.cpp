#include <iostream>
#include <myriad/sample.hpp>

int main() {
  myriad::SampleSettings settings;
  settings.model = "Line";  // or "logistic", or "my_model.hpp"
  settings.data = {{"x", {{1, 2, 3, 4, 5, 6, 7, 8}}}, {"y", {{3, 5, 6, 9, 11, 14, 15, 17}}}};
  settings.seed = 1;
  const myriad::Result result = myriad::sample(settings);
  const myriad::Variable& slope = result.entries[0].variable("b");
  std::cout << slope.mean << " +- " << slope.mcse << "\n";
}
