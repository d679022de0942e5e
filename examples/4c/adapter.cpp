// 4C's start-up with the adapter, on a stand-in of 4C's interfaces. Usage: adapter examples/cavity.4C.yaml
#include <deckfn/4c.hpp>
#include <iostream>

#include "placeholders.hpp"

int main(int argc, char** argv) try {
  const std::string input_file_name = argc > 1 ? argv[1] : "examples/cavity.4C.yaml";
  auto function_manager =
      stand_in::manager_of<stand_in::SpaceTime, stand_in::SpaceTime, stand_in::Anything>();

  for (const std::string& kept : deckfn::fourc::replace_functions(function_manager, input_file_name))
    std::cout << kept << '\n';

  const auto& lid = function_manager.function_by_id<FourC::Core::Utils::FunctionOfSpaceTime>(1);
  const std::vector<double> series = lid.evaluate_time_derivative(std::array{0.5, 1.0, 0.0}, 0.25, 1, 0);
  std::cout << "lid " << series[0] << ", by t " << series[1] << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
