// The library's private checks and text helpers that the programs share. They are no promise to users.
#pragma once

#include <seisfield/core/detail/memory.hpp>
#include <seisfield/io/column.hpp>
#include <seisfield/io/number.hpp>

namespace seisfield::app {

using detail::message, detail::require, detail::require_all_finite, detail::require_memory,
    detail::require_positive;

using detail::column_key, detail::is_missing_text;

using detail::append_part, detail::equal_ignoring_case, detail::excerpt, detail::is_ascii, detail::is_digit,
    detail::is_letter, detail::lower_case, detail::split_words, detail::trim, detail::utf8_sequence;

}  // namespace seisfield::app
