#include "driver.hpp"

#include <iostream>

namespace driver {

debye::Mesh<double> one_wavelength(const Settings& settings) {
  const double wavenumber = settings["wavenumber"];
  if (wavenumber <= 0) throw Exit{bad_usage, "--wavenumber must be above 0"};
  return debye::Mesh<double>({.left = 0, .right = 2 * pi / wavenumber, .cells = settings.cells});
}

debye::HermiteBasis<double> basis(const Settings& settings, double variance, double drift) {
  return debye::HermiteBasis<double>(
      {settings.degree, settings.basis_temperature * variance, drift, {settings.filter}});
}

Solver make_solver(const Settings& settings, const debye::Mesh<double>& mesh,
                   const std::vector<debye::Species<double>>& species) {
  return {mesh, species, {settings.debye_length, settings.time_step}};
}

Solver paper_solver(const Settings& settings, double half_length) {
  return make_solver(settings, debye::Mesh<double>({-half_length, half_length, settings.cells}),
                     {{.basis = basis(settings)}});
}

int run(int argc, char** argv, Settings defaults, void (*problem)(const Settings&)) {
  Exit exit{0, ""};
  try {
    if (parse(argc, argv, defaults)) problem(defaults);
    return 0;
  } catch (const Exit& stop) {
    exit = stop;
  } catch (const debye::NumericalBlowUp& error) {
    exit = {blew_up, error.what()};
  } catch (const std::invalid_argument& error) {
    exit = {bad_usage, error.what()};
  } catch (const std::bad_alloc&) {
    exit = {failed, "out of memory: lower --cells or --degree"};
  } catch (const std::exception& error) {
    exit = {failed, error.what()};
  }
  std::cerr << defaults.name << ": " << exit.message << '\n';
  return exit.status;
}

}  // namespace driver
