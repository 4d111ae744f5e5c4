#include <cstdio>
#include <cstdlib>
#include <list>

#include "base/text_encoding.hpp"
#include "tests/fuzz/targets.hpp"

namespace {

const bustap::fuzz::Target& chosen_target() {
    const char* name = std::getenv("BUSTAP_FUZZ_TARGET");
    for (const auto& target : bustap::fuzz::targets) {
        if (name != nullptr && target.name == name) return target;
    }
    std::fputs("Set BUSTAP_FUZZ_TARGET to the name of a folder in tests/fuzz/inputs.\n", stderr);
    std::_Exit(2);
}

}  // namespace

// The C library loads a code page's module from disk for each converter, unless another converter has it open.
extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** /*words*/) {
    static std::list<bustap::Utf8Converter> converters;
    for (const char* name : {"UTF-16LE", "UTF-32LE", "Windows-31J", "CP949", "GBK", "Windows-1251", "CP850",
                             "Macintosh", "Windows-1252"}) {
        converters.emplace_back(bustap::TextEncoding{.name = name});
    }
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const auto& target = chosen_target();
    static const bool checks_all = std::getenv("BUSTAP_FUZZ_ALL_CHECKS") != nullptr;
    using bustap::fuzz::Choice;
    target.run({data, size}, checks_all ? Choice::all() : Choice::made_by({data, size}));
    return 0;
}
