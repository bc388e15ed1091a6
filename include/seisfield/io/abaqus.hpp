// Values by element, as Abaqus takes them.
#pragma once

#include <array>
#include <charconv>
#include <filesystem>
#include <string>

#include <seisfield/core/mesh.hpp>
#include <seisfield/io/output_file.hpp>

namespace seisfield {

/// An include file that starts the last of `variables` state variables at each element's value, and the
/// others at 0.
inline void write_abaqus_state(const std::filesystem::path& path, const Mesh& mesh, ConstVectorRef<> values,
                               Index variables) {
  const std::string instance = mesh.instance();
  constexpr Index per_line = 8;  // the element counts as one
  detail::require_size("the values", values.size(), mesh.size());
  detail::require_within("the number of state variables", variables, 1, 10000);
  std::string zeros;
  for (Index item = 1; item <= variables; ++item)
    zeros += detail::message(item % per_line == 0 ? "\n" : ", ", item < variables ? "0" : "");
  const bool is_plain = instance.find_first_of(" ,.") == std::string::npos;
  const std::string prefix = instance.empty() ? ""
                             : is_plain       ? detail::message(instance, ".")
                                              : detail::message("\"", instance, "\".");
  OutputFile file{path};
  file.write("*INITIAL CONDITIONS, TYPE=SOLUTION\n");
  for (Index i = 0; i < mesh.size(); ++i) {
    constexpr int decimals = 11;  // Abaqus reads no more than 20 characters of a number
    std::array<char, 24> digits{};
    char* const end =
        std::to_chars(digits.data(), digits.data() + digits.size(),
                      detail::require_finite("a value", values[i]), std::chars_format::scientific, decimals)
            .ptr;
    file.write(
        detail::message(prefix, mesh.elements()[i].number, zeros, std::string{digits.data(), end}, "\n"));
  }
  file.commit();
}

}  // namespace seisfield
