#include "dissectors/modbus/register_list/header.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/escape.hpp"
#include "dissectors/maps/spellings.hpp"

namespace bustap::register_list {
namespace {

/// In the order of ListColumn, as bare_word gives them.
constexpr std::array<std::string_view, static_cast<std::size_t>(ListColumn::count)> column_headings{
    "name parameter parametername variable variablename signal signalname tag tagname registername pointname point "
    "nickname datapoint item measurement nom nombre nome bezeichnung",
    "label title displayname",
    "description note notes comment comments remark remarks meaning beschreibung descripcion designation",
    "table registertype regtype area memoryarea objecttype modbustype registertable bereich registertyp",
    "function functions functioncode functioncodes fc func readfunction modbusfunction funktion funktionscode",
    "type datatype format dataformat valuetype encoding typ datentyp tipo",
    "length size count words registers regs quantity qty len numberofregisters noofregisters registercount wordcount "
    "datalength lange anzahl",
    "bytes bytecount lengthbytes sizebytes lengthbyte sizebyte lengthinbytes sizeinbytes",
    "bit bits bitposition bitnumber bitno bitfield bitoffset",
    "mask bitmask",
    "order byteorder endian endianness endianess",
    "wordorder registerorder",
    "access rw readwrite accesstype accessmode permission zugriff",
    "scale scaling scalefactor scalingfactor factor multiplier multiplicator resolution coefficient faktor skalierung "
    "auflosung facteur",
    "divisor divider divideby teiler",
    "gain ratio precision sf weight magnification multiple",
    "exponent poweroften powerof10",
    "decimals decimalplaces decimalpoint dp nachkommastellen",
    "offset valueoffset",
    "unit units uom engunit engunits engineeringunit engineeringunits einheit unite unidad",
    "values enum enumeration states choices options texts werte",
    "signed sign signedness signedunsigned vorzeichen",
    "min minimum minvalue range settingrange valuerange datarange",
    "rawlow rawmin rawzero rawminimum",
    "rawhigh rawmax rawfull rawmaximum",
    "scaledlow scaledmin englow engmin engzero eulow eumin",
    "scaledhigh scaledmax enghigh engmax engfull euhigh eumax",
    "endaddress modbusendaddress lastaddress endregister lastregister",
};

std::optional<ListColumn> column_headed(std::string_view heading) {
    // "Length (bytes)" is a heading of its own, "Scale (multiplier)" is not.
    for (const std::string& word : {bare_word(heading), bare_word(heading.substr(0, heading.find_first_of("([")))}) {
        for (std::size_t i = 0; i < column_headings.size(); ++i) {
            if (!is_one_of(word, column_headings[i])) continue;
            const auto column = static_cast<ListColumn>(i);
            if (column == ListColumn::scale && has_word(heading, "divide divided divisor divider"))
                return ListColumn::divisor;
            if (column == ListColumn::scale &&
                (has_word(heading, "exponent power") || heading.find("10^") != std::string_view::npos))
                return ListColumn::exponent;
            return column == ListColumn::length && has_word(heading, "byte bytes") ? ListColumn::bytes : column;
        }
    }
    if (has_word(heading, "regs registers words") && has_word(heading, "no num number nb")) return ListColumn::length;
    return std::nullopt;
}

/// To pass over one of these columns would give wrong numbers, so a word of its heading is enough.
std::optional<ListColumn> column_hinted(std::string_view heading) {
    if (has_word(heading, "full min max range")) return std::nullopt;
    if (has_word(heading, "divide divided divisor divider")) return ListColumn::divisor;
    if (has_word(heading, "exponent")) return ListColumn::exponent;
    if (has_word(heading, "scale scaling factor faktor multiply multiplier resolution conversion formula"))
        return ListColumn::scale;
    if (has_word(heading, "order endian endianness swap swapped")) return ListColumn::order;
    if (has_word(heading, "decimals") ||
        (has_word(heading, "decimal") && has_word(heading, "places digits position point")))
        return ListColumn::decimals;
    if (has_word(heading, "function fc fn fncode")) return ListColumn::function;
    if (has_word(heading, "length size count quantity qty") && has_word(heading, "register reg data word byte bytes"))
        return has_word(heading, "byte bytes") ? ListColumn::bytes : ListColumn::length;
    if (has_word(heading, "type format")) return ListColumn::type;
    return std::nullopt;
}

std::optional<AddressColumn> address_headed(std::string_view heading, std::size_t index) {
    const std::string word = bare_word(heading);
    const auto holds = [&](std::string_view part) { return word.find(part) != std::string::npos; };
    const bool is_address = has_word(heading, "address addr adr adresse direccion indirizzo") || holds("address") ||
                            holds("adresse") || is_one_of(word, "hex dec decimal hexadecimal");
    const bool is_number = has_word(heading, "register reg registre registro modicon") || holds("registern");
    if ((!is_address && !is_number) || has_word(heading,
                                                "slave device station unit end last description name value type count "
                                                "size length qty quantity of comment byte"))
        return std::nullopt;
    const bool hex = holds("hex");
    Numbering numbering = is_address ? Numbering::address : Numbering::number;
    if (holds("1based") || holds("onebased") || holds("base1") || holds("from1")) {
        numbering = hex ? Numbering::hex_from_one : Numbering::from_one;
    } else if (hex) {
        numbering = Numbering::hex;
    } else if (holds("0based") || holds("zerobased") || holds("base0") || holds("from0") ||
               has_word(heading, "wire pdu protocol offset")) {
        numbering = Numbering::from_zero;
    }
    return AddressColumn{index, numbering, has_word(heading, "dec decimal dez dezimal"), std::string(heading)};
}

/// To use one of two columns that each change the number would be a guess.
void refuse_twins(const ListHeader& header, std::span<const std::pair<ListColumn, std::size_t>> claims) {
    constexpr std::array decisive{ListColumn::scale,    ListColumn::divisor, ListColumn::gain,  ListColumn::exponent,
                                  ListColumn::decimals, ListColumn::offset,  ListColumn::order, ListColumn::word_order};
    for (const auto& [column, index] : claims) {
        if (header[column] == index || std::ranges::count(decisive, column) == 0) continue;
        throw MapMistake{header.line, fmt::format(R"(the columns "{}" and "{}" seem to say the same thing; keep one)",
                                                  header.heading(column), header.headings[index])};
    }
}

}  // namespace

bool has_word(std::string_view text, std::string_view words) {
    const std::string name = snake_case(text);
    return std::ranges::any_of(listed_words(name, "_"), [&](std::string_view word) { return is_one_of(word, words); });
}

std::optional<ListHeader> read_header(const CsvRow& row) {
    constexpr std::size_t most_columns = 200;
    constexpr std::size_t longest_heading = 80;
    ListHeader header{.line = row.line, .headings = row.fields};
    std::vector<std::pair<ListColumn, std::size_t>> claims;
    std::vector<std::pair<ListColumn, std::size_t>> likely;
    for (std::size_t i = 0; i < std::min(row.fields.size(), most_columns); ++i) {
        if (row.fields[i].empty() || row.fields[i].size() > longest_heading) continue;
        if (auto column = column_headed(row.fields[i])) {
            // Of two columns such as "Type" and "Data type", one names the table; the cells tell which.
            if (column == ListColumn::type && header[ListColumn::type]) column = ListColumn::table;
            if (!header[*column] || bare_word(row.fields[i]) == "name") header[*column] = i;
            claims.emplace_back(*column, i);
        } else if (auto address = address_headed(row.fields[i], i)) {
            header.addresses.push_back(std::move(*address));
        } else if (const auto hinted = column_hinted(row.fields[i])) {
            likely.emplace_back(*hinted, i);
        }
    }
    for (const auto& [column, index] : likely) {
        if (!header[column]) header[column] = index;
        claims.emplace_back(column, index);
    }
    if (header.addresses.empty() && header[ListColumn::offset]) {
        header.addresses.push_back({*header[ListColumn::offset], Numbering::from_zero, false, "Offset"});
        header[ListColumn::offset].reset();
        std::erase_if(claims, [](const auto& claim) { return claim.first == ListColumn::offset; });
    }
    if (!header[ListColumn::name])
        header[ListColumn::name] = header[ListColumn::label] ? header[ListColumn::label] : header[ListColumn::note];
    if (header.addresses.empty() || !header[ListColumn::name]) return std::nullopt;
    refuse_twins(header, claims);
    std::ranges::sort(header.addresses, {}, [](const AddressColumn& one) {
        return std::tuple(one.numbering, !has_word(one.heading, "modbus"), one.index);
    });
    return header;
}

std::string_view cell(const CsvRow& row, std::optional<std::size_t> index) {
    if (!index || *index >= row.fields.size()) return {};
    std::string_view text = row.fields[*index];
    // The two ways to make a spreadsheet keep 0010 as text.
    if (text.size() >= 3 && text.starts_with("=\"") && text.ends_with('"')) text = text.substr(2, text.size() - 3);
    if (text.starts_with('\'')) text.remove_prefix(1);
    return is_one_of(text, "- -- --- – — / n/a N/A NA #N/A none None null NULL") ? std::string_view{} : text;
}

std::string shown(std::string_view text) {
    constexpr std::size_t longest = 200;
    std::string line(text.substr(0, longest));
    std::ranges::replace_if(
        line, [](char c) { return c == '\n' || c == '\t'; }, ' ');
    return printable(line);
}

std::vector<ShortText> tables_named(std::string_view text) {
    std::vector<ShortText> tables;
    if (has_word(text, "holding holdingregister holdingregisters hr 4x 4xxxx"))
        tables.push_back(modbus::table::holding);
    if (has_word(text, "coil coils 0x 0xxxx")) tables.push_back(modbus::table::coil);
    if (has_word(text, "discrete discreteinput discreteinputs di 1x 1xxxx") ||
        is_one_of(bare_word(text), "inputstatus digitalinput binaryinput")) {
        tables.push_back(modbus::table::discrete);
    } else if (has_word(text, "input inputregister inputregisters ir 3x 3xxxx")) {
        tables.push_back(modbus::table::input);
    }
    return tables;
}

std::vector<ShortText> tables_of_functions(std::string_view text) {
    std::vector<ShortText> tables;
    const auto add = [&](const ShortText& table, std::string_view codes) {
        if (has_word(text, codes)) tables.push_back(table);
    };
    add(modbus::table::holding, "3 03 03h 0x03 0x3 fc3 fc03 6 06 06h 0x06 fc6 fc06 16 10h 0x10 fc16");
    add(modbus::table::input, "4 04 04h 0x04 0x4 fc4 fc04");
    add(modbus::table::coil, "1 01 01h 0x01 0x1 fc1 fc01 5 05 05h 0x05 fc5 fc05 15 0f 0fh 0x0f fc15");
    add(modbus::table::discrete, "2 02 02h 0x02 0x2 fc2 fc02");
    return tables.empty() ? tables_named(text) : tables;
}

}  // namespace bustap::register_list
