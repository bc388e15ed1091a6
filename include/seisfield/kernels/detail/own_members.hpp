// Which class declares a member. A policy that derives from another and replaces `covariance`, say, still
// inherits shortcuts such as `covariances`, which compute the base's values. They must not be called.
#pragma once

#include <concepts>
#include <type_traits>

namespace seisfield::detail {

/// The class that declares a member, if that is neither static, overloaded nor a template.
template <class Member, class Class>
std::type_identity<Class> declarer_of(Member Class::*member);

/// A template argument is never converted from a base's member to a derived class's...
template <class Pointer, Pointer>
struct ExactMember;

/// ...but a function's argument is.
template <class Pointer>
void convertible_member(std::type_identity_t<Pointer> member);

template <class T>
struct AnyBaseOf {
  template <class Base>
    requires(std::is_base_of_v<Base, T> && !std::same_as<Base, T>)
  operator Base() const;
};

/// A static member does not tell its class, but a struct without a base has inherited nothing.
template <class T>
concept StatelessWithoutBase =
    std::is_empty_v<T> && std::is_aggregate_v<T> && !requires { T{AnyBaseOf<T>{}}; };

}  // namespace seisfield::detail

// These are macros because a member's name cannot be a template argument. The last argument is the type of a
// pointer to the member, which picks one of several overloads.

/// Whether `Class` itself declares the member with this very signature.
#define SEISFIELD_DECLARES_AS(Class, member, ...) \
  (requires { typename ::seisfield::detail::ExactMember<__VA_ARGS__, &Class::member>; })

/// Whether `Class` itself is known to declare a member that it has. It may have another signature.
#define SEISFIELD_DECLARES(Class, member, ...)                                                              \
  (SEISFIELD_DECLARES_AS(Class, member, __VA_ARGS__) || ::seisfield::detail::StatelessWithoutBase<Class> || \
   requires {                                                                                               \
     { ::seisfield::detail::declarer_of(&Class::member) } -> std::same_as<std::type_identity<Class>>;       \
   })

/// Whether the member of `Class` is declared by the class in the pointer's type, or by a base of that.
#define SEISFIELD_HAS_AS(Class, member, ...) \
  (requires { ::seisfield::detail::convertible_member<__VA_ARGS__>(&Class::member); })
