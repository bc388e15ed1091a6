// The include files that give Abaqus' elements their shear modulus.
#include <algorithm>

#include <seisfield/io/abaqus.hpp>

#include "field/report.hpp"

namespace seisfield::app::field_program {

RealizationWriter abaqus_writer(Program& program, const Settings& settings, const Domain& domain,
                                const std::vector<GroundProperty>& properties) {
  if (!settings.abaqus || !domain.mesh) return [](Index /*number*/, ConstVectorRef<> /*values*/) {};
  const auto place_of = [&](std::initializer_list<std::string_view> names) -> std::optional<Index> {
    const auto found = std::ranges::find_if(properties, [&](const GroundProperty& property) {
      return std::ranges::count(names, parse_heading(property.name).stem) > 0;
    });
    return found == properties.end() ? std::nullopt : std::optional{found - properties.begin()};
  };
  const auto modulus = place_of({"shearmodulus", "g", "g0", "gmax"}), vs = place_of({"vs"}),
             density = place_of({"density", "rho"});
  require(modulus || (vs && (density || settings.density)),
          "--abaqus needs a property named shear_modulus, or vs with a property density or --density");
  require(!settings.density || !(modulus || density),
          "--density is not needed, since the properties give the modulus");
  program.note("State variable ", *settings.abaqus, " in abaqus/ is ",
               modulus ? properties[*modulus].name : "density x vs^2",
               ", as it stands: the units must be your model's.");
  return [=, &program, &mesh = *domain.mesh, variables = *settings.abaqus,
          given = settings.density.value_or(1)](Index number, ConstVectorRef<> values) {
    Eigen::VectorXd moduli(mesh.size());
    for (Index e = 0; e < mesh.size(); ++e) {
      const auto value = [&](Index property) {
        require(values[property * mesh.size() + e] > 0, "realization ", number,
                " has a value under 0 in element ", mesh.elements()[e].number,
                ", which gives no modulus; use lognormal marginals");
        return values[property * mesh.size() + e];
      };
      moduli[e] =
          modulus ? value(*modulus) : (density ? value(*density) : given) * std::pow(value(vs.value()), 2);
    }
    write_abaqus_state(program.output(text("abaqus/modulus_", number, ".inp")), mesh, moduli, variables);
  };
}

}  // namespace seisfield::app::field_program
