#pragma once

#include <bit>
#include <concepts>
#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include <seisfield/core/types.hpp>
#include <seisfield/io/output_file.hpp>

namespace seisfield {

/// Streams an array to a NumPy .npy file (format 1.0, last axis fastest), which appears at commit().
/// An array that the disk cannot hold is refused at once.
template <class Scalar = double>
  requires std::same_as<Scalar, double> || std::same_as<Scalar, float>
class NpyWriter {
 public:
  NpyWriter(const std::filesystem::path& path, const std::vector<Index>& shape) : file_{path} {
    detail::require_within("the number of axes", std::ssize(shape), 1, 32);
    std::string header =
        detail::message("{'descr': '", std::endian::native == std::endian::little ? '<' : '>', 'f',
                        sizeof(Scalar), "', 'fortran_order': False, 'shape': (");
    double size = 1;
    for (const Index extent : shape) {
      size *= static_cast<double>(detail::require_non_negative("an extent of the array", extent));
      header += detail::message(extent, ", ");
    }
    file_.require_space(size * sizeof(Scalar));
    remaining_ = static_cast<Index>(detail::require_within("the size of the array", size, 0, 0x1p53));
    size_ = remaining_;
    header += ")}";
    // The format puts a signature and the header's length first, and starts the data on a boundary.
    constexpr Index preamble = 10, boundary = 64;
    header.append(boundary - 1 - (header.size() + preamble) % boundary, ' ') += '\n';
    file_.write(std::string{"\x93NUMPY\x01\x00", 8} + static_cast<char>(header.size() % 256) +
                static_cast<char>(header.size() / 256) + header);
    header_bytes_ = preamble + std::ssize(header);
  }

  /// Appends a vector, or the columns of a matrix one after another.
  void write(ConstMatrixRef<Scalar> values) {
    for (Index j = 0; j < values.cols(); ++j)
      write_values({values.col(j).data(), static_cast<std::size_t>(values.rows())});
  }

  /// Appends values from any memory.
  void write_values(std::span<const Scalar> values) {
    detail::require(std::ssize(values) <= remaining_, "the array gets more values than its shape holds");
    remaining_ -= std::ssize(values);
    file_.write({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
  }

  /// Writes values from a position in the flat array, for parts that come out of order. Write each value
  /// once.
  void write_at(Index position, std::span<const Scalar> values) {
    detail::require(position >= 0 && std::ssize(values) <= size_ - position, "the array has ", size_,
                    " values, so ", values.size(), " cannot start at ", position);
    file_.seek(header_bytes_ + position * static_cast<Index>(sizeof(Scalar)));
    write_values(values);
  }

  void commit() {
    detail::require(remaining_ == 0, "the array still lacks ", remaining_, " values");
    file_.commit();
  }

 private:
  OutputFile file_;
  Index header_bytes_ = 0;
  Index size_ = 0;
  Index remaining_ = 0;
};

/// Writes realizations, the columns of a matrix, as an array of count x sites.
template <class Scalar = double>
void write_npy(const std::filesystem::path& path, ConstMatrixRef<Scalar> realizations) {
  NpyWriter<Scalar> npy{path, {realizations.cols(), realizations.rows()}};
  npy.write(realizations);
  npy.commit();
}

}  // namespace seisfield
