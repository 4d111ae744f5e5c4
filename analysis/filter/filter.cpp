#include "analysis/filter/filter.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "analysis/filter/comparison.hpp"

namespace bustap {

namespace filter {
namespace {

/// `or` binds loosest, then `and`, then `not`.
class ExpressionReader {
public:
    ExpressionReader(Tokens& tokens, const MapCatalog& maps) : tokens_(tokens), vocabulary_(maps) {}

    Predicate whole() {
        Predicate predicate = alternatives(0);
        if (tokens_.peek().kind != TokenKind::end) fail_unexpected();
        return predicate;
    }

private:
    // A chain is one list, so that its length does not deepen the stack.
    Predicate alternatives(std::size_t depth) {
        std::vector<Predicate> terms{conjunction(depth)};
        while (tokens_.accept({"||", "or"})) terms.push_back(conjunction(depth));
        if (terms.size() == 1) return std::move(terms.front());
        return [terms = std::move(terms)](const Message& message) {
            return std::ranges::any_of(terms, [&](const Predicate& term) { return term(message); });
        };
    }

    Predicate conjunction(std::size_t depth) {
        std::vector<Predicate> terms{term(depth)};
        while (tokens_.accept({"&&", "and"})) terms.push_back(term(depth));
        if (terms.size() == 1) return std::move(terms.front());
        return [terms = std::move(terms)](const Message& message) {
            return std::ranges::all_of(terms, [&](const Predicate& term) { return term(message); });
        };
    }

    Predicate term(std::size_t depth) {
        const Token& first = tokens_.peek();
        if (depth > Filter::max_depth) {
            tokens_.fail(first, fmt::format("tests are nested more than {} deep", Filter::max_depth),
                         "Chains of 'and' and 'or' need no parentheses.");
        }
        if (tokens_.accept({"!", "not"})) {
            return [inner = term(depth + 1)](const Message& message) { return !inner(message); };
        }
        if (!tokens_.accept({"("})) return read_comparison(tokens_, vocabulary_);
        Predicate inner = alternatives(depth + 1);
        if (tokens_.peek().kind == TokenKind::end) tokens_.fail(first, "this '(' is never closed", "Add a ')'.");
        if (!tokens_.accept({")"})) fail_unexpected();
        return inner;
    }

    [[noreturn]] void fail_unexpected() const {
        const Token& token = tokens_.peek();
        tokens_.fail(token, fmt::format("'{}' is not expected here", token.text), what_was_meant(token));
    }

    [[nodiscard]] const char* what_was_meant(const Token& token) const {
        if (token.is({"=", "is", "equals"})) return "Did you mean '=='?";
        if (token.is({"&"})) return "Did you mean '&&'?";
        if (token.is({"|"})) return "Did you mean '||'?";
        if (token.is({")"})) return "No '(' is open.";
        if (token.is({"matches", "~", "like", "contain", "has"})) return "Did you mean 'contains'?";
        if (token.is({",", ".."}))
            return "Write decimals with a point, and several values as a set: station in {1, 3, 10..20}";
        if (token.is({"["})) return "Only values take a subscript: pv[3] for a channel, raw[0106] for an address.";
        if (is_comparison(token)) return "Join two whole tests: pv > 100 and pv < 200";
        if (vocabulary_.knows(token.text)) return "Join tests with 'and' or 'or'.";
        if (!tokens_.previous().is_value() || vocabulary_.knows(tokens_.previous().text)) {
            return "A comparison such as ==, > or 'contains' is missing, or 'and' or 'or'.";
        }
        return "Leave out units, and put quotes around text or bytes with spaces in them: hex contains \"01 03\"";
    }

    Tokens& tokens_;
    Vocabulary vocabulary_;
};

}  // namespace
}  // namespace filter

Filter Filter::parse(std::string_view text, const MapCatalog& maps) {
    filter::Tokens tokens{text};
    Filter result;
    if (tokens.peek().kind != filter::TokenKind::end) {
        result.root_ = std::make_shared<const filter::Predicate>(filter::ExpressionReader{tokens, maps}.whole());
    }
    return result;
}

}  // namespace bustap
