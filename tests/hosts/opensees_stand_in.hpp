// Just enough of OpenSees' classes to build and call its materials where OpenSees is not at hand.
#pragma once

#include <algorithm>
#include <deque>
#include <sstream>
#include <string>
#include <vector>

#include "hosts/opensees/stand_in.hpp"

// NOLINTBEGIN(readability-identifier-naming): the names are OpenSees'

using OPS_Stream = std::ostringstream;
inline OPS_Stream opserr;
inline double ops_Dt = 0;
inline constexpr int OPS_PRINT_PRINTMODEL_JSON = 25000;

/// What is left of the command.
inline std::deque<std::string> command_words;

inline int OPS_GetNumRemainingInputArgs() { return static_cast<int>(command_words.size()); }

inline const char* OPS_GetString() {
  static std::string word;
  word = command_words.front();
  command_words.pop_front();
  return word.c_str();
}

template <class Number>
int read_words(const int* count, Number* values) {
  for (int i = 0; i < *count; ++i) {
    if (!(std::istringstream{OPS_GetString()} >> values[i])) return -1;
  }
  return 0;
}
inline int OPS_GetIntInput(const int* count, int* values) { return read_words(count, values); }
inline int OPS_GetDoubleInput(const int* count, double* values) { return read_words(count, values); }

class Vector {
 public:
  Vector() = default;
  Vector(double* data, int size) : viewed_{data}, size_{size} {}
  [[nodiscard]] int Size() const { return size_; }
  void resize(int size) { own_.resize(size_ = size); }
  double& operator()(int i) { return viewed_ != nullptr ? viewed_[i] : own_.at(i); }
  double operator()(int i) const { return viewed_ != nullptr ? viewed_[i] : own_.at(i); }

 private:
  double* viewed_ = nullptr;
  std::vector<double> own_;
  int size_ = 0;
};

class Matrix {
 public:
  void resize(int rows, int columns) { rows_.assign(rows, std::vector<double>(columns)); }
  double& operator()(int i, int j) { return rows_.at(i).at(j); }
  double operator()(int i, int j) const { return rows_.at(i).at(j); }

 private:
  std::vector<std::vector<double>> rows_;
};

struct OpenSeesChannel {
  std::vector<double> held;

  int sendVector(int /*store*/, int /*commit*/, const Vector& vector) {
    held.resize(vector.Size());
    for (int i = 0; i < vector.Size(); ++i) held[i] = vector(i);
    return 0;
  }
  int recvVector(int /*store*/, int /*commit*/, Vector& vector) const {
    if (vector.Size() != std::ssize(held)) return -1;
    for (int i = 0; i < vector.Size(); ++i) vector(i) = held[i];
    return 0;
  }
};

struct FEM_ObjectBroker {};

struct Information {
  int theInt = 0;
  double theDouble = 0;
};

struct Parameter {
  static int addObject(int /*number*/, const void* /*object*/) { return 0; }
};

class MovableMaterial {
 public:
  MovableMaterial(int tag, int /*class_tag*/) : tag_{tag} {}
  virtual ~MovableMaterial() = default;
  [[nodiscard]] int getTag() const { return tag_; }
  [[nodiscard]] static int getDbTag() { return 0; }
  void setTag(int tag) { tag_ = tag; }
  virtual int sendSelf(int commit, OpenSeesChannel& channel) = 0;
  virtual int recvSelf(int commit, OpenSeesChannel& channel, FEM_ObjectBroker& broker) = 0;
  virtual void Print(OPS_Stream& out, int flag) = 0;

 private:
  int tag_;
};

struct UniaxialMaterial : MovableMaterial, seisfield::app::UniaxialCalls {
  using MovableMaterial::MovableMaterial;
};

struct NDMaterial : MovableMaterial {
  using MovableMaterial::MovableMaterial;
  virtual double getRho() = 0;
  virtual int setTrialStrain(const Vector& strain) = 0;
  virtual int setTrialStrain(const Vector& strain, const Vector& rate) = 0;
  virtual const Vector& getStrain() = 0;
  virtual const Vector& getStress() = 0;
  virtual const Matrix& getTangent() = 0;
  virtual const Matrix& getInitialTangent() = 0;
  virtual int commitState() = 0;
  virtual int revertToLastCommit() = 0;
  virtual int revertToStart() = 0;
  virtual NDMaterial* getCopy() = 0;
  virtual NDMaterial* getCopy(const char* /*type*/) { return nullptr; }
  [[nodiscard]] virtual const char* getType() const = 0;
  [[nodiscard]] virtual int getOrder() const = 0;
  virtual int setParameter(const char** words, int count, Parameter& parameter) = 0;
  virtual int updateParameter(int number, Information& value) = 0;
};

// NOLINTEND(readability-identifier-naming)
