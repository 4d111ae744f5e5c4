-- Part of bustap. Shows its exports and live captures in Wireshark.
--
-- Nothing is decoded here: each packet carries what bustap worked out, as lines of text in two
-- exported-PDU tags. docs/export-format.md has their layout.

-- A package and the user may each have installed a copy.
local found, loaded = pcall(Dissector.get, "bustap")
if found and loaded then return end

local NEWEST_VERSION = 2
local TAG = {
    END = 0, DISSECTOR = 12, SOURCE_PORT = 25, DESTINATION_PORT = 26, PROTOCOL_COLUMN = 33, SUMMARY = 36,
    ROW = 0x4254, NOTES = 0x4255,
}
local UNNAMED_LINK = "bus1"
local RECORDING_ADVICE = "To see the frames of this recording, convert it: bustap export FILE -o OUT.pcapng"

---------------------------------------------------------------------------------------------------
-- Protocols and fields

-- The parts that can be filtered on, by their labels in `bustap decode -v`: "End code" is sysway.end_code.
local TEXT_PROTOCOLS = {
    compowayf = { "CompoWay/F", {
        "Start", "Node", "Sub-address", "Service ID", "End code", "Service", "Response code", "Item", "Variable type",
        "Address", "Bit position", "Count", "Value", "Command code", "Related information", "Model", "Buffer size",
        "Operating status", "Data", "End", "BCC",
    } },
    mbascii = { "Modbus ASCII", {
        "Start", "Station", "Function", "Sub-function", "Address", "Count", "Byte count", "Value", "Data", "Exception",
        "LRC", "End",
    } },
    sysway = { "Sysway", {
        "Start", "Unit", "Header", "Memory bank", "Control point", "Data code", "End code", "Data", "FCS", "Terminator",
    } },
    shimaden = { "Shimaden standard protocol", {
        "Start", "Machine address", "Sub-address", "Command", "Data address", "Count less one", "Response code",
        "Separator", "Data", "Text end", "BCC", "Terminator",
    } },
    bustap_devicenet = { "DeviceNet, as bustap reads it", {
        "Identifier", "Group", "Message ID", "MAC ID", "Header", "Fragment", "Service", "Class", "Instance",
        "Attribute", "Command", "Variable type", "Address", "Count", "End code", "General error", "Data",
    } },
    omron_bcd = { "Omron BCD port", { "Select code", "Write data", "Read data" } },
}

-- A frame may hold several values, which a graph of bustap.value.value would mix. These have a field each.
local PLOTTED = { "pv", "sp", "internal_sp", "mv_heating", "mv_cooling", "heater_current", "inp" }

local bustap = Proto("bustap", "bustap RS-485 analysis")
bustap.prefs.variable = Pref.string("Variable to plot", "", "The variable whose value is also bustap.plot.chosen")

local fields = {
    bytes = ProtoField.bytes("bustap.bytes", "Bytes on the wire"),
    row = ProtoField.uint64("bustap.row", "Row in bustap"),
    link = ProtoField.string("bustap.link", "Link"),
    client = ProtoField.string("bustap.client", "Client"),
    transaction = ProtoField.uint16("bustap.transaction", "Transaction"),
    event = ProtoField.string("bustap.event", "Event"),
    protocol = ProtoField.string("bustap.protocol", "Protocol"),
    role = ProtoField.string("bustap.role", "Role"),
    station = ProtoField.uint16("bustap.station", "Station"),
    station_name = ProtoField.string("bustap.station_name", "Station name"),
    device = ProtoField.string("bustap.device", "Model"),
    func = ProtoField.string("bustap.function", "Function"),
    check = ProtoField.string("bustap.check", "Checksum"),
    error_code = ProtoField.string("bustap.error.code", "Error code"),
    error_name = ProtoField.string("bustap.error.name", "Error"),
    request_in = ProtoField.framenum("bustap.request_in", "Request in frame", base.NONE, frametype.REQUEST),
    response_in = ProtoField.framenum("bustap.response_in", "Response in frame", base.NONE, frametype.RESPONSE),
    latency = ProtoField.double("bustap.latency_ms", "Latency (ms)"),
    line = ProtoField.string("bustap.line", "Line settings"),
    field = ProtoField.string("bustap.field", "Field"),
    value = ProtoField.string("bustap.value", "Value"),
    name = ProtoField.string("bustap.value.name", "Name"),
    address = ProtoField.string("bustap.value.address", "Address"),
    raw = ProtoField.int64("bustap.value.raw", "Raw"),
    raw_unsigned = ProtoField.uint64("bustap.value.raw_unsigned", "Raw"),
    scaled = ProtoField.double("bustap.value.value", "Scaled"),
    unit = ProtoField.string("bustap.value.unit", "Unit"),
    text = ProtoField.string("bustap.value.text", "Meaning"),
    flag = ProtoField.string("bustap.value.flag", "Flag"),
    voided = ProtoField.none("bustap.value.voided", "The station says that this number is no reading"),
    channel = ProtoField.uint8("bustap.value.channel", "Control point"),
    bank = ProtoField.uint8("bustap.value.bank", "Memory bank"),
    chosen = ProtoField.double("bustap.plot.chosen", "The variable chosen in the preferences"),
}
for _, name in ipairs(PLOTTED) do
    fields["plot." .. name] = ProtoField.double("bustap.plot." .. name, "Value of " .. name)
end
bustap.fields = fields

local function problem(name, text, group, severity)
    return ProtoExpert.new("bustap." .. name, text, expert.group[group], expert.severity[severity])
end

local problems = {
    bad_checksum = problem("bad_checksum", "Bad checksum", "CHECKSUM", "ERROR"),
    cut_short = problem("cut_short", "The frame ends before its checksum", "PROTOCOL", "ERROR"),
    refusal = problem("refusal", "The station refused", "RESPONSE_CODE", "WARN"),
    noise = problem("noise", "Bytes that belong to no frame", "UNDECODED", "NOTE"),
    event = problem("link_event", "Something happened on the link that left no bytes", "SEQUENCE", "WARN"),
    line_error = problem("line_error", "The port reported a parity, framing or break error", "PROTOCOL", "WARN"),
    gap = problem("gap", "Bytes may be missing before this frame", "SEQUENCE", "WARN"),
    notes_cut = problem("notes_cut", "Too many fields for a packet; bustap decode -v shows all", "UNDECODED", "NOTE"),
    recording = problem("recording", RECORDING_ADVICE, "UNDECODED", "WARN"),
    newer = problem("newer", "This export needs a newer plugin: run bustap wireshark install", "UNDECODED", "WARN"),
}
bustap.experts = problems

local exported_pdu = Dissector.get("exported_pdu")

---------------------------------------------------------------------------------------------------
-- Reading a packet

-- The text or the port number of each tag by its type, and where the payload begins; nothing if the tags are cut off.
local function read_tags(packet)
    local tags, offset = {}, 0
    while offset + 4 <= #packet do
        local type_high, type_low, size_high, size_low = packet:byte(offset + 1, offset + 4)
        local tag, after = type_high * 256 + type_low, offset + 4 + size_high * 256 + size_low
        if tag == TAG.END then return tags, after end
        if tag == TAG.SOURCE_PORT or tag == TAG.DESTINATION_PORT then
            local high, low = packet:byte(after - 1, after)
            tags[tag] = low and high * 256 + low
        else
            tags[tag] = (tags[tag] or "") .. packet:sub(offset + 5, after):match("^[^\0]*")
        end
        offset = after
    end
end

-- A line becomes a list of its columns, kept under its key. The values and fields are lists of lines.
local function read_record(text)
    local record = { values = {}, fields = {} }
    for key, rest in text:gmatch("([^\t\n]+)([^\n]*)") do
        local line = { key = key }
        for column in rest:gmatch("\t([^\t]*)") do line[#line + 1] = column end
        local value = record.values[#record.values]
        if key == "field" then
            table.insert(record.fields, line)
        elseif key == "value" then
            line.details = {}
            table.insert(record.values, line)
        elseif value and (key == "flag" or key == "channel" or key == "bank" or key == "voided") then
            table.insert(value.details, line)
        else
            record[key] = line
        end
    end
    return record
end

-- tonumber follows the user's locale, which may want a decimal comma. An exponent works in all of them.
local function to_number(text)
    local whole, fraction, exponent = text:match("^(-?%d+)%.?(%d*)[eE]?([-+]?%d*)$")
    return whole and tonumber(whole .. fraction .. "e" .. ((tonumber(exponent) or 0) - #fraction))
end

-- The bytes that a line's first two columns name, as far as the frame has them.
local function range_of(tvb, line)
    local offset = math.min(tonumber(line[1]), tvb:len())
    return tvb(offset, math.min(tonumber(line[2]), tvb:len() - offset))
end

---------------------------------------------------------------------------------------------------
-- The field tree of a frame

local function add_fields(tree, tvb, record, parts)
    local parents, in_group = { [0] = tree }, { [0] = true }
    for _, line in ipairs(record.fields) do
        local depth, label, text = tonumber(line[3]), line[4], line[5]
        local shown = text == "" and label or label .. ": " .. text
        -- Below a part that has text come its values, whose labels are the device map's.
        local part = in_group[depth] and parts[label]
        -- A filter compares the code alone: "00" of "00 (Normal completion)".
        local item = parents[depth]:add(part or fields.field, range_of(tvb, line),
                                        part and text:gsub(" %(.*%)$", "") or shown)
        item:set_text(shown)
        parents[depth + 1], in_group[depth + 1] = item, in_group[depth] and text == ""
    end
end

-- One Lua dissector cannot pass data to another, so the record of the frame in hand waits here.
local record_in_hand

local function define_text_protocol(name, title, labels)
    local protocol, parts = Proto(name, title), {}
    for _, label in ipairs(labels) do
        parts[label] = ProtoField.string(name .. "." .. label:lower():gsub("%W+", "_"), label)
    end
    protocol.fields = parts
    function protocol.dissector(tvb, _, tree)
        if not record_in_hand then return 0 end
        add_fields(tree:add(protocol, tvb()), tvb, record_in_hand, parts)
    end
    return protocol.dissector
end

local text_dissectors = {}
for name, definition in pairs(TEXT_PROTOCOLS) do
    text_dissectors[name] = define_text_protocol(name, table.unpack(definition))
end

local function call_stock(tvb, pinfo, tree, tags)
    if tags[TAG.SOURCE_PORT] and tags[TAG.DESTINATION_PORT] then
        pinfo.src_port, pinfo.dst_port = tags[TAG.SOURCE_PORT], tags[TAG.DESTINATION_PORT]
    end
    local name = tags[TAG.DISSECTOR]
    -- This one turns down broadcasts and the shortest requests, and would then show them as data.
    if name == "mbrtu" and (tvb:len() <= 4 or tvb(0, 1):uint() == 0) then return end
    pcall(function() Dissector.get(name):call(tvb, pinfo, tree) end)
end

---------------------------------------------------------------------------------------------------
-- What bustap worked out

local function add_text(tree, field, range, text)
    if text and text ~= "" then tree:add(field, range, text) end
end

local function add_raw(tree, range, digits)
    if digits == "" then return end
    if digits:sub(1, 1) ~= "-" and UInt64.new(digits):higher() >= 0x80000000 then
        tree:add(fields.raw_unsigned, range, UInt64.new(digits))
    else
        tree:add(fields.raw, range, Int64.new(digits))
    end
end

local function add_value(tree, tvb, line)
    local title, reading, address, raw, scaled, name, unit, text = table.unpack(line, 3)
    local range = range_of(tvb, line)
    local item = tree:add(fields.value, range, title .. " = " .. reading)
    item:set_text(title .. ": " .. reading)
    add_text(item, fields.name, range, name)
    add_text(item, fields.address, range, address)
    add_raw(item, range, raw)
    local number = to_number(scaled)
    if number then
        item:add(fields.scaled, range, number)
        local plotted = fields["plot." .. name]
        if plotted then item:add(plotted, range, number):set_generated() end
        if name ~= "" and name == bustap.prefs.variable then item:add(fields.chosen, range, number):set_generated() end
    end
    add_text(item, fields.unit, range, unit)
    add_text(item, fields.text, range, text)
    for _, detail in ipairs(line.details) do
        if detail.key == "voided" then
            item:add(fields.voided, range)
        else
            item:add(fields[detail.key], range, detail.key == "flag" and detail[1] or tonumber(detail[1]))
        end
    end
end

local function link_name(record)
    return (record["link-name"] or record.link or { UNNAMED_LINK })[1]
end

local function add_facts(tree, whole, record)
    local function add(field, line, column) add_text(tree, field, whole, line and line[column or 1]) end
    add(fields.link, { link_name(record) })
    add(fields.client, record.client)
    add(fields.event, record.event)
    add(fields.protocol, record.protocol)
    add(fields.role, record.role)
    if record.station then tree:add(fields.station, whole, tonumber(record.station[1])) end
    add(fields.station_name, record.station, 2)
    add(fields.device, record.model)
    add(fields.func, record["function"])
    if record.transaction then tree:add(fields.transaction, whole, tonumber(record.transaction[1])) end
    add(fields.check, record.check)
    add(fields.error_code, record.error)
    add(fields.error_name, record.error, 2)
end

local function add_origin(tree, whole, record)
    if record.line then tree:add(fields.line, whole, record.line[1] .. "," .. table.concat(record.line, "", 2, 4)) end
    tree:add(fields.row, whole, UInt64.new(record.row[1]))
    if not record.event then tree:add(fields.bytes, whole) end
end

local function add_problems(tree, record)
    if record["cut-short"] then
        tree:add_proto_expert_info(problems.cut_short)
    elseif record.check and record.check[1] == "bad" then
        tree:add_proto_expert_info(problems.bad_checksum, "Bad checksum (" .. record.check[2] .. ")")
    end
    if record.error then
        tree:add_proto_expert_info(problems.refusal, "Refused: " .. table.concat(record.error, " ", 1, 2))
    end
    if record.gap and record.gap[1] ~= "skipped" then
        tree:add_proto_expert_info(problems.gap, "Bytes may be missing before this frame (" .. record.gap[1] .. ")")
    end
    if not record.protocol then tree:add_proto_expert_info(record.event and problems.event or problems.noise) end
    if record.marks then tree:add_proto_expert_info(problems.line_error) end
    if record["notes-cut"] then tree:add_proto_expert_info(problems.notes_cut) end
end

-- Rows and Wireshark's frames are numbered apart, once an export has been filtered or merged.
local frame_of_row, request_of, responses_to

function bustap.init()
    frame_of_row, request_of, responses_to = {}, {}, {}
end

local function remember_pair(frame, record)
    local row, series = table.unpack(record.row)
    frame_of_row[series] = frame_of_row[series] or {}
    local frames = frame_of_row[series]
    frames[tonumber(row)] = frame
    local request = record.request and frames[tonumber(record.request[1])]
    if not request then return end
    request_of[frame] = request
    responses_to[request] = responses_to[request] or {}
    table.insert(responses_to[request], frame)
end

local function add_pairing(tree, pinfo, record)
    if not pinfo.visited then remember_pair(pinfo.number, record) end
    for _, frame in ipairs(responses_to[pinfo.number] or {}) do tree:add(fields.response_in, frame):set_generated() end
    if request_of[pinfo.number] then tree:add(fields.request_in, request_of[pinfo.number]):set_generated() end
    if record.latency then tree:add(fields.latency, tonumber(record.latency[1]) / 1e6):set_generated() end
end

local function station_title(record)
    if record.broadcast then return "Broadcast" end
    if not record.station then return "Station ?" end
    local number, name = table.unpack(record.station)
    return name == "" and "Station " .. number or name .. " (" .. number .. ")"
end

local function set_columns(columns, tags, record)
    local role = record.role[1]
    local host, station = record.client and record.client[1] or "Host", station_title(record)
    if record["among-links"] then station = station .. " on " .. link_name(record) end
    if role == "request" then columns.src, columns.dst = host, station end
    if role == "response" then columns.src, columns.dst = station, host end
    columns.protocol = tags[TAG.PROTOCOL_COLUMN]
    columns.info:clear_fence()
    columns.info = (({ request = "Request: ", response = "Response: " })[role] or "") .. tags[TAG.SUMMARY]
end

local function show_row(wire, pinfo, root, tags, record)
    local text_dissector = record.dissector and text_dissectors[record.dissector[1]]
    if text_dissector then
        record_in_hand = record
        text_dissector:call(wire, pinfo, root)
        record_in_hand = nil
    elseif tags[TAG.DISSECTOR] ~= "data" then
        call_stock(wire, pinfo, root, tags)
    end
    set_columns(pinfo.cols, tags, record)

    local tree = root:add(bustap, wire())
    add_facts(tree, wire(), record)
    add_pairing(tree, pinfo, record)
    add_problems(tree, record)
    for _, line in ipairs(record.values) do add_value(tree, wire, line) end
    -- Wireshark's own tree has no fields for a frame that it cannot classify, or for a protocol that it lacks.
    if record.protocol and not text_dissector then
        add_fields(tree:add(wire(), tags[TAG.PROTOCOL_COLUMN] .. " fields"), wire, record, {})
    end
    add_origin(tree, wire(), record)
end

function bustap.dissector(tvb, pinfo, root)
    local tags, start = read_tags(tvb:raw())
    local ours = tags and tags[TAG.ROW] and tags[TAG.NOTES] and start <= tvb:len()
    local record = ours and read_record(tags[TAG.ROW] .. tags[TAG.NOTES]) or {}
    local version = record.bustap and tonumber(record.bustap[1])
    if version and version <= NEWEST_VERSION then
        -- A tab of their own keeps the frame's bytes apart from the tags.
        local wire = start < tvb:len() and tvb(start):bytes():tvb("Wire")
        show_row(wire or tvb, pinfo, root, tags, record)
        return
    end
    -- Wireshark has already shown any fault in the packet when it passes one on to Lua.
    pcall(exported_pdu.call, exported_pdu, tvb, pinfo, root)
    if version then root:add(bustap, tvb()):add_proto_expert_info(problems.newer) end
end

-- Standing before the stock dissector, rather than after all of them, costs other link types nothing.
DissectorTable.get("wtap_encap"):add(wtap_encaps.WIRESHARK_UPPER_PDU, bustap)

---------------------------------------------------------------------------------------------------
-- A recording that is opened by mistake

local recording = Proto("bustap_recording", "bustap recording")
local user_link_types = Dissector.get("user_dlt")

function recording.dissector(tvb, pinfo, root)
    if tvb:len() < 6 or tvb:raw(0, 6) ~= "BUSTAP" then
        pcall(user_link_types.call, user_link_types, tvb, pinfo, root)
        return
    end
    pinfo.cols.protocol, pinfo.cols.info = "bustap", RECORDING_ADVICE
    root:add(recording, tvb()):add_proto_expert_info(problems.recording)
end

DissectorTable.get("wtap_encap"):add(wtap_encaps.USER0, recording)
