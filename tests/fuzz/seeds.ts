// Valid inputs, each with as many of its format's features as fit.

export const IDX =
  "size: 720x480\npalette: 000000, ffffff\nid: en, index: 0\ndelay: 00:00:01:000\ntimestamp: 00:00:01:000, filepos: 0";

export const ASS_EFFECTS = `[Script Info]\n[Events]\n${[..."Hello"]
  .flatMap((letter, at) => [`pos(${at * 40},80)}${letter}`, `move(9,${at},${at * 40},80)}${letter}`])
  .map((text) => `Dialogue: 0,0:00:01.00,0:00:02.00,Song,,0,0,0,fx,{\\${text}`)
  .join("\n")}`;

export const CHAPTERS = [
  "CHAPTER01=00:00:00.000\nCHAPTER01NAME=One\nCHAPTER02=00:12:30.500\nCHAPTER02NAME=Two\n",
  "<Chapters><!-- a --><EditionEntry><ChapterAtom><ChapterTimeStart>00:01:00.0</ChapterTimeStart><ChapterString>A &amp; &#66;</ChapterString></ChapterAtom></EditionEntry></Chapters>",
  ";FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=750\nEND=900\ntitle=A\\=b\n",
  "00:00 - One\n12:30=Two\n",
];

export const PROBE = {
  format: { format_name: "matroska,webm", start_time: "0.0", duration: "5400.5", tags: { title: "A film" } },
  streams: [
    {
      index: 0,
      codec_type: "video",
      codec_name: "hevc",
      profile: "Main 10",
      level: 153,
      pix_fmt: "yuv420p10le",
      width: 3840,
      height: 2160,
      sample_aspect_ratio: "1:1",
      r_frame_rate: "24/1",
      avg_frame_rate: "24/1",
      color_transfer: "smpte2084",
      field_order: "progressive",
      tags: { BPS: "9000000", DURATION: "01:30:00.5" },
      side_data_list: [{ side_data_type: "DOVI configuration record", dv_profile: 8, rotation: 90 }],
    },
    {
      index: 1,
      codec_type: "audio",
      codec_name: "dts",
      profile: "DTS-HD MA",
      channels: 6,
      sample_rate: "48000",
      channel_layout: "5.1(side)",
      tags: { language: "eng", title: "English DTS 5.1 @ 1509 kbps (Commentary)" },
    },
    { index: 2, codec_type: "subtitle", codec_name: "ass", tags: { language: "pt-BR", title: "Forced SDH" } },
    { index: 3, codec_type: "attachment", codec_name: "ttf", tags: { filename: "a.ttf", mimetype: "font/ttf" } },
  ],
  packets: ["0.0", "0.042", "0.083"].map((pts_time) => ({ stream_index: 0, pts_time })),
};

const condition = (Property, Condition, Value) => ({ Property, Condition, Value, IsRequired: false });
export const JELLYFIN_PROFILE = {
  MaxStreamingBitrate: 120_000_000,
  DirectPlayProfiles: [{ Type: "Video", Container: "mp4,mkv", VideoCodec: "h264,hevc", AudioCodec: "aac,dts" }],
  CodecProfiles: [
    {
      Type: "Video",
      Codec: "hevc",
      ApplyConditions: [condition("Width", "GreaterThanEqual", "1920")],
      Conditions: [
        condition("VideoLevel", "LessThanEqual", "153"),
        condition("VideoProfile", "EqualsAny", "main|main 10"),
        condition("VideoRangeType", "EqualsAny", "SDR|HDR10|DOVI"),
      ],
    },
    { Type: "VideoAudio", Conditions: [condition("AudioChannels", "LessThanEqual", "6")] },
  ],
  SubtitleProfiles: [{ Format: "srt", Method: "Embed" }],
};

const file = { id: 1, relativePath: "S1/a.mkv", previousRelativePath: "b.mkv", languages: [{ id: 1, name: "French" }] };
export const WEBHOOKS = [
  { eventType: "Download", series: { title: "A", path: "/tv/A" }, episodes: [{ seasonNumber: 1 }], episodeFile: file },
  { eventType: "Rename", movie: { id: 1, year: 2001, folderPath: "D:\\Films\\A" }, renamedMovieFiles: [file] },
  { file_path: "/tv/a.mkv" },
];

export const SCRIPT_VARIABLES = `sonarr_eventtype=Download
sonarr_series_path=/tv/A
sonarr_series_title=A
sonarr_episodefile_ids=1,2
sonarr_episodefile_relativepaths=a.mkv|b.mkv
sonarr_episodefile_episodenumbers=1,2
sonarr_episodefile_episodetitles=One|Two`;

export const ARR_REPLY = {
  apiKey: "k",
  downloadUrl: "https://x.example/a",
  message: "See https://me:pw@x.example/a?b=1&api_key=2",
  fields: [
    { name: "password", value: "p", privacy: "password" },
    { name: "host", value: ["a"] },
  ],
};

export const ARR_MESSAGES = [
  "Import failed, path does not exist or is not accessible by Sonarr: /downloads/a. Ensure the path exists",
  "You are using docker; download client qBit places downloads in /data but this directory does not appear to exist",
  '> "message": "Mount containing a series path is mounted read-only: tv (/tv)",\n\x1b[31mAccess to the path "/a" is denied',
];

export const COMPOSE = `x-base: &base
  environment: [PUID=1000, "PGID=\${GID:-1000}", UMASK=022]
services:
  sonarr:
    <<: *base
    image: lscr.io/linuxserver/sonarr:4
    volumes:
      - \${DATA}/tv:/tv:ro
      - ./downloads:/downloads
      - { type: volume, source: media, target: /media }
  radarr:
    extends: sonarr
    image: radarr
    user: "1000:100"
  qbittorrent:
    image: qbittorrent
    volumes_from: [radarr]
    volumes: ['D:\\Torrents:/data']
volumes:
  media:
    driver_opts: { type: nfs, o: "addr=nas", device: ":/media" }
`;

export const ENV = `DATA=/mnt/data # all\nexport GID="1\\"\${DATA:+0}"\nA='b'\nB=\${C:-\${DATA}}$$\n`;

export const CONFIG = `device = ["roku_ultra@plex", "den"]
keep_audio = "eng,de"
max_video_bitrate = "12.5mbps"
janitor_schedule = "30 4 * * 1"
[libraries.kids]
path = "/mnt/kids"
[custom_devices.den]
extends = "roku_ultra@plex"
video = [{ codec = "h264", level = 4.2, bitrate = "25M", modes = [{ width = 1920, height = 1080, fps = 60 }] }]
[arr.sonarr]
url = "http://me:pw@sonarr.example:8989"
api_key = "abc"
path_map = { "/tv" = "/mnt/tv" }
[alerts]
email = { to = "me@example.com", from = "it@example.com", host = "mail.example.com" }
[janitor_policies.mine]
extends = "default"
rules = [{ when = "stalled", hours = 6, action = "remove" }]
`;

const RULES = {
  schedule: "30 4 * * 1",
  rules: [
    {
      name: "Seen",
      target: "radarr",
      action: "convert",
      conditions: {
        operator: "AND",
        children: [
          { field: "radarr.added", operator: "older_than", value: "1y 6mo" },
          { field: "radarr.year", operator: "less_than", value: 2010 },
          { field: "playfit.plays_on", operator: "not_includes", value: "chromecast_3rd_gen" },
        ],
      },
    },
  ],
};

const connection = { url: "http://radarr.example", api_key: "abc" };
const title = { name: "x", implementation: "ReleaseTitleSpecification", fields: { value: "[hx].?265" } };
const qualities = ["DVD", { name: "WEB", items: ["WEBDL-1080p", "WEBRip-1080p"] }];
const OWN = {
  app: "radarr",
  ...connection,
  tags: ["4k"],
  naming: { renameMovies: true },
  custom_formats: [{ trash_id: "f-tier" }, { name: "x265", specifications: [title] }],
  quality_profiles: [{ name: "HD", cutoff: "WEB", qualities, formatItems: [{ name: "x265", score: -10 }] }],
  quality_sizes: [{ quality: "DVD", min: 30, max: "unlimited" }],
  prune: { custom_formats: "managed" },
};
const RECYCLARR = {
  radarr: {
    films: {
      base_url: connection.url,
      api_key: "abc",
      media_naming: { folder: "default" },
      quality_definition: { type: "movie", preferred_ratio: 0.5 },
      quality_profiles: [{ trash_id: "p-hd", reset_unmatched_scores: { enabled: true, except: ["a"] } }],
      custom_formats: [{ trash_ids: ["f-imax"], assign_scores_to: [{ name: "HD", score: 5 }] }],
      custom_format_groups: { add: [{ trash_id: "g-unwanted" }] },
    },
  },
};
const BUILDARR = {
  sonarr: {
    hostname: "tv.example",
    port: 8989,
    api_key: "abc",
    instances: { anime: { port: 1, url_base: "/anime/" } },
    settings: {
      tags: { definitions: ["all"] },
      media_management: { use_hardlinks: true },
      profiles: {
        quality_profiles: { definitions: { SD: { qualities: ["DVD", { name: "WEB", members: ["WEBDL-480p"] }] } } },
        release_profiles: { definitions: { Optional: { trash_id: "r-optional" } } },
      },
    },
  },
};
export const [RULES_FILES, SYNC_FILES] = [[RULES], [OWN, RECYCLARR, BUILDARR]];

export const SYNC_TEXTS = [
  `app: radarr\nurl: !env_var URL http://radarr.example\napi_key: \${KEY}\ntags: [&a one, *a] # two\n`,
  'app = "radarr"\ntags = ["4k"] # one\n[naming]\nrenameMovies = true\n[[quality_sizes]]\nquality = "DVD"\nmin = 30\n',
];

export const MUX_SETTINGS = {
  version: 1,
  output: "a.mkv",
  inputs: ["b.mkv"],
  order: ["0:1"],
  split: "700M",
  tracks: { "0:1": { language: "de", delay: 250 } },
  chapters: [{ start: 1.5, title: "One" }],
  attachments: [{ path: "a.ttf", firstOnly: true }],
};

const recorded = { name: "a.mkv", fingerprint: "1-2" };
export const TRASH_RECORD = {
  version: 1,
  swappedAt: "2020-01-01T00:00:00Z",
  expiresAt: "2020-02-01T00:00:00Z",
  original: recorded,
  result: recorded,
  sidecars: [recorded],
};

export const NAMES = [
  "Show.S01E01-E02.Directors.Cut.1080p.WEB-DL.DD5.1.x264-GRP[site].mkv",
  "[Group] Show - 012v2 (2019) [1920x1080].pt-BR.forced.sdh",
];
