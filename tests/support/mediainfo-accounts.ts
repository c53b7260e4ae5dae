// Every way in which a result may differ from its source in MediaInfo's eyes: why, which fields, and when.

const isEncoded = ({ stream }) => stream.action !== "copy";
const isGone = ({ field, is }) => is[field] === undefined;
const isNewContainer = ({ from, to }) => from !== to;
const told = (pattern) => (facts) => facts.warned(pattern);
const both = (first, second) => (facts) => first(facts) && second(facts);
const was = (pattern) => (facts) => pattern.test(facts.was[facts.field]);
const turned = ({ stream }) => /rotated/.test(stream.description);
const position = (track) => [track.Track_Position, track.Track_Position_Total].filter(Boolean).join("/");

const KEPT = [
  [
    "a tag has another name in the new container",
    /^General\./,
    ({ field, was, is }) => Object.values(is).includes(was[field]),
  ],
  [
    "of two dates, the recording's stays",
    /^General\.Encoded_Date$/,
    ({ was, is }) => was.Encoded_Date.endsWith(` / ${is.Encoded_Date}`),
  ],
  ["one sample states two places, and ffmpeg reads the last", /^General\.xyz$/, was(/^\+40\.6892-074\.0445/)],
  [
    "MediaInfo does not look into VP9 or WMA in MP4",
    /^(Video|Audio)\.(Format|Sampled_|Chroma|BitDepth)/,
    ({ stream, was, is }) => stream.action === "copy" && [was, is].some(({ Format }) => /^(vp09|wma )$/.test(Format)),
  ],
  [
    "MediaInfo reads these from packets in some containers only",
    /^(Audio\.SamplesPerFrame|Text\.(subtitle_stream_id|page_id|region_|Events_Total))/,
    isGone,
  ],
  [
    "MediaInfo does not look into AC-3 in MOV",
    /^Audio\.(Format_|ServiceKind|[a-z])/,
    (facts) => isGone(facts) && facts.isQuickTime && facts.is.Format === "AC-3",
  ],
  [
    "MediaInfo does not show it for H.264",
    /^Video\.ChromaSubsampling_Position$/,
    (facts) => isGone(facts) && facts.is.Format === "AVC",
  ],
  ["B-frames that were packed in AVI are unpacked", /^Video\.Format_Settings_BVOP$/, ({ from }) => from === "AVI"],
  [
    "these are of a TrueHD's AC-3 core, which is a track of its own",
    /^Audio\.(Format_(Settings|Additional)|SamplesPerFrame|ServiceKind|[a-z])/,
    ({ was }) => /^MLP/.test(was.Format) && /AC-3/.test(was.Format_AdditionalFeatures),
  ],
  [
    "MP4 splits a track number from the total",
    /^General\.Track_Position/,
    ({ was, is }) => position(was) === position(is),
  ],
  [
    "the date is the file's, and Matroska has none for a track",
    /^(General\.Tagged|(Video|Audio|Text)\.(Encoded|Tagged))_Date$/,
  ],
  ["the cover is in MP4's own field", /^General\.Attachments$/, ({ is }) => is.Cover === "Yes"],
  ["the cover is an attachment", /^General\.Cover/, ({ is }) => /cover/.test(is.Attachments)],
  ["MediaInfo does not read MP4's 3D box; ffprobe judges it", /^Video\.MultiView_/, ({ to }) => to === "MPEG-4"],
  ["MediaInfo shows these flags for Matroska only; ffprobe judges them", /\.(Default|Forced)$/, isGone],
  [
    "it says what the codec does",
    /^Audio\.(Channel(s|Layout|Positions))(_Original)?$/,
    ({ was, is }) =>
      was.ChannelLayout_Original !== undefined && is.Channels === (was.Channels_Original ?? was.Channels),
  ],
  [
    "PCM in Matroska has the usual layout of its channels",
    /^Audio\.Channel(Layout|Positions)$/,
    (facts) => isGone(facts) && facts.is.Format === "PCM" && facts.is.Channels <= 2,
  ],
  [
    "it is what players assume",
    /^Video\.(Rotation|ScanType|colour_range)$/,
    both(isGone, was(/^(0\.000|Progressive|Limited)$/)),
  ],
];

const WARNED = [
  [
    "a track or an attachment leaves",
    /^General\.(\w+Count|Attachments)$/,
    ({ streams }) => streams.some(({ action }) => action !== "copy"),
  ],
  ["Dolby Vision goes", /^Video\.HDR_Format/, told(/dolby-vision-lost|hdr10-plus-lost|hdr-tone-mapped/)],
  [
    "HDR is tone-mapped",
    /^Video\.(colour_|transfer_|matrix_|ChromaSubsampling_Position|Mastering|Max(CLL|FALL))/,
    told(/hdr-tone-mapped/),
  ],
  [
    "a tag goes with the attachment that it describes",
    /^General\.(Description|LICENSE)$/,
    told(/The attachment .* is dropped/),
  ],
  ["the picture is smaller", /^Video\.(Width|Height)$/, told(/resolution-lowered/)],
  ["it is deinterlaced", /^Video\.(Scan|FrameRate$)/, told(/deinterlaced/)],
  ["the rate is lower", /\.FrameRate$/, told(/frame-rate-lowered|deinterlaced/)],
  ["MP4 has no field for a region", /\.(Language|Title)$/, told(/the language tag/)],
  [
    "the container has no place for a tag",
    /\.\w+$/,
    ({ field, warned }) => warned(new RegExp(`metadata-lost .*\\btags? .*\\b${field}\\b`, "i")),
  ],
  ["a title is given twice", /^General\.(Movie|Title)$/, told(/more than one value of a tag \(.*title/)],
  ["the timecode goes with its track", /\.(TimeCode_|Delay_(DropFrame|Settings))/, told(/timecode/)],
];

const PLANNED = [
  [
    "an encode has its own format",
    /\.(Format|CodecID|Compression_Mode|BitDepth|SamplesPerFrame|Sampled_|Stored_)/,
    (facts) => facts.stream && isEncoded(facts),
  ],
  [
    "these are in MPEG-2's own headers",
    /^Video\.(TimeCode_FirstFrame|Gop_|intra_dc)/,
    (facts) => isEncoded(facts) && facts.was.Format === "MPEG Video",
  ],
  [
    "an encode makes a frame of each field",
    /^Video\.(Scan|FrameRate$)/,
    ({ stream, is }) =>
      stream.action === "convert" && /interlaced/.test(stream.description) && is.ScanType === "Progressive",
  ],
  ["PAL or NTSC is MediaInfo's guess from the size, or a label in the old codec", /^Video\.Standard$/, isEncoded],
  ["an encoded picture is 4:2:0 in limited range", /^Video\.(ChromaSubsampling|ColorSpace|colour_range)$/, isEncoded],
  [
    "an encode turns the picture upright",
    /^Video\.(Width|Height|DisplayAspectRatio|Rotation)$/,
    both(isEncoded, turned),
  ],
  [
    "an encode may get square pixels at the same displayed shape",
    /^Video\.(Width|Height|PixelAspectRatio)$/,
    ({ was, is }) =>
      Math.abs(was.DisplayAspectRatio / is.DisplayAspectRatio - 1) < 0.01 &&
      was.PixelAspectRatio !== "1.000" &&
      is.PixelAspectRatio === "1.000",
  ],
  [
    "encoded sound has its own channels, rate and coding",
    /^Audio\.(Channel|SamplingRate|FrameRate|Title|Bed|NumberOfDynamicObjects|ComplexityIndex|ServiceKind|[a-z])/,
    isEncoded,
  ],
  [
    "the first sound track is the default",
    /^Audio\.Default$/,
    ({ stream, is }) => stream.default === (is.Default === "Yes"),
  ],
];

const EXPECTED = [
  ["it is another file", /^General\.(File|UniqueID|IsStreamable|IsTruncated|ID$|ConformanceErrors)/],
  [
    "sizes and rates are measured anew",
    /(Size|BitRate|Bits-|Count$|Duration_(First|Last)Frame|Source_Duration|mdhd_Duration)/,
    ({ field }) => !/^(Video|Audio|Text|Other|MultiView_)Count$/.test(field),
  ],
  [
    "a Blu-ray's TrueHD and its core, and a stand-in, are tracks of their own",
    /^General\.\w+Count$/,
    ({ field, was, is }) => Number(is[field]) > Number(was[field]),
  ],
  [
    "lengths and delays are rounded, or on a new clock; verification holds them packet by packet",
    /\.(Duration|(Source_|Video_)?Delay)/,
  ],
  [
    "a frame rate is worked out from other time stamps",
    /\.FrameRate(_\w+)?$/,
    ({ field, was, is }) =>
      field !== "FrameRate" ||
      was["@type"] !== "Video" ||
      was.Duration < 1.1 ||
      was.FrameRate_Mode === "VFR" ||
      !is.FrameRate,
  ],
  ["another program wrote it", /\.(Encoded_(Application|Library)|WM_EncodingSettings)/],
  ["a clock that was never set is no date", /\.Encoded_Date$/, was(/^(1904|1970)-/)],
  [
    "VP9 has one chroma position, and decoders ignore the header's",
    /^Video\.ChromaSubsampling_Position$/,
    ({ was }) => was.Format === "VP9",
  ],
  [
    "a muxer's stock name for a track is no name",
    /\.Title$/,
    both(isGone, was(/^(Core Media|ISO Media|GPAC)|Handler?$|^(Video|Audio)$/)),
  ],
  [
    "tracks are numbered and framed in each container's own way",
    /\.(@typeorder|ID|UniqueID|StreamOrder|FirstPacketOrder|Menus|MenuID|Metas|AlternateGroup|CodecID\w*|CodecConfigurationBox|MuxingMode\w*|Alignment|Interleave\w*|format_identifier|VENDOR_ID)$/,
  ],
  [
    "the container's own details",
    /^General\.(Format|ErrorDetectionType|major_brand|minor_version|compatible_brands|CRC_Error_Pos)/,
  ],
  [
    "these come from ADTS headers, or Matroska's idle bit depth",
    /^Audio\.(Format_Version|BitDepth)$/,
    (facts) => isGone(facts) && isNewContainer(facts) && /AAC|AC-3/.test(facts.is.Format),
  ],
  [
    "it only says where MediaInfo found a fact, or what the other place said",
    /(_Source|_Original|^Video\.colour_description_present)$/,
  ],
];

export const ACCOUNTED = [...KEPT, ...WARNED, ...PLANNED, ...EXPECTED];
