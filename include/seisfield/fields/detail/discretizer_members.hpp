// Which of a discretizer's optional members are called. One that it inherits knows nothing of a `discretize`
// that it has replaced.
#pragma once

#include <type_traits>
#include <utility>

#include <seisfield/kernels/detail/own_members.hpp>

namespace seisfield {

struct SequentialGaussian;
struct Multiscale;

namespace detail {

/// Pointers to the members of `Class` that would serve these calls on a D.
template <class Class, class D, class... Arguments>
using DiscretizePointer = decltype(std::declval<const D&>().discretize(std::declval<const Arguments&>()...)) (
    Class::*)(const Arguments&...) const;
template <class Class, class D, class... Arguments>
using ConditionPointer = decltype(std::declval<const D&>().condition(std::declval<const Arguments&>()...)) (
    Class::*)(const Arguments&...) const;

/// The library's discretizer from which D derives. Failing that, D, which then stands for any of its bases.
template <class D>
using DiscretizerBase =
    std::conditional_t<std::is_base_of_v<SequentialGaussian, D>, SequentialGaussian,
                       std::conditional_t<std::is_base_of_v<Multiscale, D>, Multiscale, D>>;

template <class D, class... Arguments>
concept DeclaresDiscretize = SEISFIELD_DECLARES_AS(D, discretize, DiscretizePointer<D, D, Arguments...>);

template <class D, class... Arguments>
concept InheritsDiscretize =
    SEISFIELD_HAS_AS(D, discretize, DiscretizePointer<DiscretizerBase<D>, D, Arguments...>) &&
    !DeclaresDiscretize<D, Arguments...>;

template <class D, class... Arguments>
concept InheritsCondition =
    SEISFIELD_HAS_AS(D, condition, ConditionPointer<DiscretizerBase<D>, D, Arguments...>) &&
    !SEISFIELD_DECLARES_AS(D, condition, ConditionPointer<D, D, Arguments...>);

template <class D, class K, class S, class E>
concept DiscretizesWithExecutor =
    requires(const D& discretizer, const K& kernel, const S& sites, const E& executor) {
      discretizer.discretize(kernel, sites, executor);
    } && !(InheritsDiscretize<D, K, S, E> && DeclaresDiscretize<D, K, S>);

/// Whether the `discretize` that would be called is a base's.
template <class D, class K, class S, class E>
concept DiscretizesAsBase =
    (DiscretizesWithExecutor<D, K, S, E> && InheritsDiscretize<D, K, S, E>) || InheritsDiscretize<D, K, S>;

template <class D, class K, class S, class Data, class E>
concept ConditionsItself =
    requires(const D& discretizer, const K& kernel, const S& sites, const Data& data, const E& executor) {
      discretizer.condition(kernel, sites, data, executor);
    } && (!InheritsCondition<D, K, S, Data, E> || DiscretizesAsBase<D, K, S, E>);

}  // namespace detail
}  // namespace seisfield
