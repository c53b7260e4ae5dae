export const HELP = `striptracks' command line, run by playfit: removes unwanted audio and subtitles, and converts nothing.

Usage: striptracks.sh [-a CODES] [-s CODES] [-f FILE] [options]

  -a, --audio CODES           audio to keep (default: the languages of the title's profile)
  -s, --subs CODES            subtitles to keep (default: the same; with none, all are removed)
  -f, --file FILE             batch mode, without Radarr or Sonarr; needs -a
  --reorder                   put tracks in the order of the codes
  --set-default-audio CODES   make the first kept track that matches the default
  --set-default-subs CODES    the same for subtitles
  --original-language NAME    what :org stands for, in place of the Arr's word
  --skip-profile NAME         leave titles with this quality profile alone; repeatable
  --disable-recycle           accepted; the original goes to playfit's trash all the same
  -p, --priority LEVEL        idle, low, medium (the default) or high
  -l, --log FILE              default: /config/logs/striptracks.txt
  -c, --config FILE           the Arr's XML file (default: /config/config.xml)
  -d, --debug [LEVEL]         log more
  --no-ansi                   accepted; no colours are written
  --help, --version

CODES are one or more :language[(+|-)modifiers][=name], such as :org:eng+1:any+f. Besides a language there are any,
und and org. The modifiers are f (forced), d (default) and a number (at most so many).
With no arguments, they are read from STRIPTRACKS_ARGS.`;
