export const VIDEO_PRESETS = {
  "360p": { width: 640, height: 360, bitrate: 1.2e6 },
  "480p": { width: 854, height: 480, bitrate: 2.5e6 },
  "720p": { width: 1280, height: 720, bitrate: 5e6 },
  "1080p": { width: 1920, height: 1080, bitrate: 8e6 },
  "1440p": { width: 2560, height: 1440, bitrate: 16e6 },
  "2160p": { width: 3840, height: 2160, bitrate: 35e6 },
};

export const VIDEO_QUALITIES = ["match-source", "360p", "480p", "720p", "1080p", "1440p", "2160p"] as const;
export const AUDIO_QUALITIES = ["match-source", "320k", "256k", "224k", "192k", "160k", "128k", "96k"] as const;

// direct-play-nice's other names for them.
export const VIDEO_QUALITY_ALIASES = {
  "match-source": ["source", "auto", "original", "input"],
  "360p": ["sd", "sd360", "low"],
  "480p": ["sd480", "dvd", "standard"],
  "720p": ["hd", "hd-ready", "1280x720"],
  "1080p": ["full-hd", "fhd", "1920x1080"],
  "1440p": ["qhd", "2k", "2560x1440"],
  "2160p": ["uhd", "4k", "3840x2160"],
};

export const AUDIO_QUALITY_ALIASES = {
  "match-source": ["source", "auto", "original"],
  "320k": ["very-high", "studio"],
  "256k": ["high", "itunes"],
  "224k": ["broadcast"],
  "192k": ["standard", "cd"],
  "160k": ["medium-high"],
  "128k": ["medium", "default"],
  "96k": ["low", "speech"],
};
