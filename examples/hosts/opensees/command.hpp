// The words of the OpenSees command that makes a material.
#pragma once

#include <exception>
#include <span>
#include <string>
#include <string_view>

#include <seisfield/core/error.hpp>

#include "opensees_api.hpp"

namespace seisfield::app {

inline bool has_words() { return OPS_GetNumRemainingInputArgs() > 0; }
inline std::string next_word() { return OPS_GetString(); }

inline int next_integer(std::string_view name) {
  int count = 1, value = 0;
  if (!has_words() || OPS_GetIntInput(&count, &value) != 0)
    throw InvalidArgument{std::string{name} + " needs a whole number"};
  return value;
}

inline void read_numbers(std::string_view name, std::span<double> values) {
  int count = static_cast<int>(values.size());
  if (OPS_GetNumRemainingInputArgs() < count || OPS_GetDoubleInput(&count, values.data()) != 0)
    throw InvalidArgument{std::string{name} + " needs " + std::to_string(values.size()) + " number(s)"};
}

/// What `work` returns; or `failure`, with the cause printed, since OpenSees catches no exception.
template <class Result, class Work>
Result reported(const char* usage, Result failure, const Work& work) {
  try {
    return work();
  } catch (const std::exception& error) {
    opserr << "WARNING " << usage << ": " << error.what() << "\n";
    return failure;
  }
}

}  // namespace seisfield::app
