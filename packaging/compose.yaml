# All three mount the same folder at the same place, so no path needs mapping and hard links work.
x-user: &user
  PUID: "1000"
  PGID: "1000"
  UMASK: "002"
  TZ: Etc/UTC

services:
  playfit:
    build: ..
    image: playfit
    restart: unless-stopped
    ports:
      - "14000:14000"
    environment:
      <<: *user
      PLAYFIT_LIBRARY: /data/media
      # On the page, connect http://sonarr:8989 and http://radarr:7878.
    volumes:
      - ./config/playfit:/config
      - /srv/data:/data

    # Intel (Quick Sync, VAAPI) and AMD (VAAPI):
    # devices:
    #   - /dev/dri:/dev/dri

    # NVIDIA (NVENC), with the NVIDIA Container Toolkit on the host:
    # deploy:
    #   resources:
    #     reservations:
    #       devices:
    #         - { driver: nvidia, count: all, capabilities: [gpu, compute, video, utility] }

  sonarr:
    image: lscr.io/linuxserver/sonarr
    restart: unless-stopped
    ports:
      - "8989:8989"
    environment: *user
    volumes:
      - ./config/sonarr:/config
      - /srv/data:/data

  radarr:
    image: lscr.io/linuxserver/radarr
    restart: unless-stopped
    ports:
      - "7878:7878"
    environment: *user
    volumes:
      - ./config/radarr:/config
      - /srv/data:/data
