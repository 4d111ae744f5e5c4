#include "dissectors/maps/formats/workbook.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <map>
#include <memory>
#include <pugixml.hpp>

#include "base/spelling.hpp"
#include "dissectors/maps/formats/number_format.hpp"
#include "dissectors/maps/map_key.hpp"
#include "dissectors/maps/spellings.hpp"

namespace bustap {
namespace {

constexpr std::size_t max_xml_megabytes = 32;
constexpr std::size_t max_cell_megabytes = 64;
constexpr std::size_t max_workbook_parts = 2'000;
constexpr std::size_t max_sheets = 100;
constexpr std::size_t max_sheet_columns = 256;
constexpr std::size_t longest_cell = 4'000;

/// Some programs write x:row for row.
bool is_named(std::string_view name, std::string_view wanted) { return name.substr(name.find(':') + 1) == wanted; }

std::vector<pugi::xml_node> xml_children(pugi::xml_node parent, std::string_view name) {
    std::vector<pugi::xml_node> found;
    for (const pugi::xml_node child : parent) {
        if (is_named(child.name(), name)) found.push_back(child);
    }
    return found;
}

pugi::xml_node xml_child(pugi::xml_node parent, std::string_view name) {
    return parent.find_child([&](pugi::xml_node child) { return is_named(child.name(), name); });
}

/// Plain, or in runs of several fonts. Phonetic guides are no part of it.
std::string rich_text(pugi::xml_node item) {
    std::string text = xml_child(item, "t").text().get();
    for (const pugi::xml_node run : xml_children(item, "r")) text += xml_child(run, "t").text().get();
    text.resize(std::min(text.size(), longest_cell));
    return replaced(text, "_x000D_", "");  // A carriage return.
}

struct CellPlace {
    std::size_t column = 0;  ///< From 0.
    std::size_t line = 0;    ///< From 1.
};

/// "B3"
std::optional<CellPlace> cell_place(std::string_view name) {
    const std::size_t letters = name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    if (letters == 0 || letters > 3) return std::nullopt;
    std::size_t column = 0;
    for (const char letter : name.substr(0, letters)) column = column * 26 + static_cast<std::size_t>(letter - 'A') + 1;
    return CellPlace{column - 1, static_cast<std::size_t>(parse_map_integer(name.substr(letters)).value_or(0))};
}

class WorkbookReader {
public:
    explicit WorkbookReader(Bytes content) : content_(content) {}

    std::vector<Worksheet> read() {
        std::string main = "xl/workbook.xml";
        for (const auto& [id, part] : relations_of("")) {
            if (part.type.ends_with("/officeDocument")) main = part.path;
        }
        pugi::xml_document book;
        if (main.ends_with(".bin") || !load(main, book) || !is_named(book.document_element().name(), "workbook")) {
            throw MapMistake{0, "this is no .xlsx workbook; save the register list as .xlsx or CSV"};
        }
        const auto parts = relations_of(main);
        for (const auto& [id, part] : parts) {
            if (part.type.ends_with("/sharedStrings") && strings_.empty()) read_strings(part.path);
            if (part.type.ends_with("/styles") && formats_.empty()) read_formats(part.path);
        }
        const auto listed = xml_children(xml_child(book.document_element(), "sheets"), "sheet");
        if (listed.size() > max_sheets) {
            throw MapMistake{0, fmt::format("a workbook may have at most {} sheets", max_sheets)};
        }
        std::vector<Worksheet> sheets;
        for (const pugi::xml_node entry : listed) {
            Worksheet& sheet = sheets.emplace_back();
            sheet.name = std::string_view(entry.attribute("name").value()).substr(0, 100);
            sheet.is_hidden = is_one_of(entry.attribute("state").value(), "hidden veryHidden");
            const auto id = entry.find_attribute([](pugi::xml_attribute one) { return is_named(one.name(), "id"); });
            const auto part = parts.find(id.value());
            if (part == parts.end()) refuse_damage(fmt::format("the sheet \"{}\" is missing", sheet.name));
            if (!sheet.is_hidden) read_sheet(part->second.path, sheet);
        }
        return sheets;
    }

private:
    struct Part {
        std::string type;
        std::string path;
    };

    [[noreturn]] static void refuse_damage(std::string_view cause) {
        throw MapMistake{0, fmt::format("the workbook is damaged: {}", cause)};
    }

    std::optional<std::string> unpack(const std::string& path) {
        if (++parts_read_ > 2 * max_sheets) refuse_damage("it names too many parts");
        const std::unique_ptr<archive, decltype(&archive_read_free)> zip(archive_read_new(), archive_read_free);
        archive_read_support_format_zip_seekable(zip.get());
        if (archive_read_open_memory(zip.get(), content_.data(), content_.size()) != ARCHIVE_OK) {
            refuse_damage("it is cut short, or no zip file");
        }
        archive_entry* entry = nullptr;
        for (std::size_t count = 0;; ++count) {
            const int status = archive_read_next_header(zip.get(), &entry);
            if (status == ARCHIVE_EOF) return std::nullopt;
            if (status < ARCHIVE_WARN || count == max_workbook_parts) refuse_damage("its parts cannot be listed");
            const char* const name = archive_entry_pathname(entry);
            if (name != nullptr && lower_case(name) == lower_case(path)) break;
        }
        std::string text;
        std::array<char, 16'384> block{};
        while (const la_ssize_t size = archive_read_data(zip.get(), block.data(), block.size())) {
            if (size < 0) refuse_damage(path + " cannot be unpacked");
            text.append(block.data(), static_cast<std::size_t>(size));
            unpacked_ += static_cast<std::size_t>(size);
            if (unpacked_ > max_xml_megabytes << 20U) {
                throw MapMistake{0, fmt::format("a workbook may unpack to at most {} MB", max_xml_megabytes)};
            }
        }
        return text;
    }

    /// False if there is no such part. pugixml neither expands nor fetches the entities that a document declares.
    bool load(const std::string& path, pugi::xml_document& document) {
        const auto text = unpack(path);
        if (!text) return false;
        const auto result =
            document.load_buffer(text->data(), text->size(), pugi::parse_default | pugi::parse_ws_pcdata_single);
        if (!result) refuse_damage(fmt::format("{} is not valid XML ({})", path, result.description()));
        return true;
    }

    /// By their ids.
    std::map<std::string, Part> relations_of(const std::filesystem::path& owner) {
        pugi::xml_document document;
        load((owner.parent_path() / "_rels" / owner.filename()).generic_string() + ".rels", document);
        std::map<std::string, Part> parts;
        for (const pugi::xml_node one : xml_children(document.document_element(), "Relationship")) {
            if (parts.size() == max_workbook_parts) refuse_damage("it names too many parts");
            const auto path = owner.parent_path() / std::string_view(one.attribute("Target").value()).substr(0, 200);
            parts[one.attribute("Id").value()] = {one.attribute("Type").value(),
                                                  path.lexically_normal().relative_path().generic_string()};
        }
        return parts;
    }

    void read_strings(const std::string& path) {
        pugi::xml_document document;
        load(path, document);
        for (const pugi::xml_node item : xml_children(document.document_element(), "si")) {
            spend(sizeof(std::string) + strings_.emplace_back(rich_text(item)).size());
        }
    }

    void read_formats(const std::string& path) {
        pugi::xml_document document;
        load(path, document);
        std::map<unsigned, std::string_view> codes;
        for (const pugi::xml_node one : xml_child(document.document_element(), "numFmts")) {
            codes[one.attribute("numFmtId").as_uint()] = one.attribute("formatCode").value();
        }
        for (const pugi::xml_node one : xml_children(xml_child(document.document_element(), "cellXfs"), "xf")) {
            const unsigned id = one.attribute("numFmtId").as_uint();
            spend(4 * sizeof(NumberFormat));
            formats_.emplace_back(id, codes[id].substr(0, 200));
        }
    }

    [[nodiscard]] std::string text_of(pugi::xml_node cell) const {
        const std::string_view type = cell.attribute("t").value();
        if (type == "inlineStr") return rich_text(xml_child(cell, "is"));
        const auto stored = std::string_view(xml_child(cell, "v").text().get()).substr(0, longest_cell);
        if (stored.empty()) return xml_child(cell, "f") && type != "str" ? "(a formula without its result)" : "";
        if (type == "s") {
            const auto index = static_cast<std::size_t>(parse_map_integer(trimmed(stored)).value_or(-1));
            if (index >= strings_.size()) refuse_damage("the text of a cell is missing");
            return strings_[index];
        }
        if (type == "b") return stored == "0" ? "FALSE" : "TRUE";
        if (!type.empty() && type != "n") return std::string(stored);
        const std::size_t style = cell.attribute("s").as_uint();
        return style < formats_.size() ? formats_[style].text_of(stored) : NumberFormat().text_of(stored);
    }

    void widen(CsvRow& row, std::size_t width) {
        if (width <= row.fields.size()) return;
        spend((width - row.fields.size()) * sizeof(std::string));
        row.fields.resize(width);
    }

    void read_sheet(const std::string& path, Worksheet& sheet) {
        pugi::xml_document document;
        if (!load(path, document)) refuse_damage(fmt::format("the sheet \"{}\" is missing", sheet.name));
        std::size_t line = 0;
        std::size_t width = 0;
        for (const pugi::xml_node cells : xml_children(xml_child(document.document_element(), "sheetData"), "row")) {
            line = std::max<std::size_t>(cells.attribute("r").as_uint(), line + 1);
            CsvRow row{.line = line};
            std::size_t next = 0;
            for (const pugi::xml_node cell : xml_children(cells, "c")) {
                const std::size_t column = cell_place(cell.attribute("r").value()).value_or(CellPlace{next}).column;
                next = column + 1;
                const std::string text(trimmed(text_of(cell)));
                spend(text.size());
                if (text.empty() || column >= max_sheet_columns) continue;
                widen(row, next);
                row.fields[column] = text;
            }
            width = std::max(width, row.fields.size());
            if (!row.fields.empty()) sheet.rows.push_back(std::move(row));
        }
        for (CsvRow& row : sheet.rows) widen(row, width);
        sheet.filled_rows = sheet.rows;
        for (const pugi::xml_node merged : xml_child(document.document_element(), "mergeCells")) {
            fill_down(merged.attribute("ref").value(), sheet.filled_rows);
        }
    }

    /// `range` is such as "B3:C7".
    void fill_down(std::string_view range, std::vector<CsvRow>& rows) {
        const auto first = cell_place(range.substr(0, range.find(':')));
        const auto last = cell_place(range.substr(range.find(':') + 1));
        if (!first || !last) return;
        const auto top = std::ranges::lower_bound(rows, first->line, {}, &CsvRow::line);
        if (top == rows.end() || top->line != first->line || first->column >= top->fields.size()) return;
        const std::string& text = top->fields[first->column];
        for (auto row = top + 1; row != rows.end() && row->line <= last->line; ++row) {
            spend(sizeof(std::string) + text.size());
            row->fields[first->column] = text;
        }
    }

    /// Shared strings and merged cells multiply what a small file holds.
    void spend(std::size_t bytes) {
        held_ += bytes;
        if (held_ > max_cell_megabytes << 20U) {
            throw MapMistake{0, fmt::format("the cells of a workbook may take at most {} MB", max_cell_megabytes)};
        }
    }

    Bytes content_;
    std::vector<std::string> strings_;
    std::vector<NumberFormat> formats_;
    std::size_t parts_read_ = 0;
    std::size_t unpacked_ = 0;
    std::size_t held_ = 0;
};

}  // namespace

std::vector<Worksheet> read_workbook(Bytes content) { return WorkbookReader(content).read(); }

}  // namespace bustap
