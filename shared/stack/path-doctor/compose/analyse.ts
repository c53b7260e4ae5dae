import { ProblemsError } from "../../sync/problems.ts";
import { inOrder } from "../advice.ts";
import type { ComposeReport, ComposeRequest, PathFinding } from "../schemas.ts";
import { applyEdits } from "./edits.ts";
import { hostPathsOf, type ImportRoute, importRouteOf, linkFindings } from "./hard-links.ts";
import { oneMount } from "./one-mount.ts";
import { agrees, pairsOf } from "./pairs.ts";
import { type HostPath, isNas, placeText } from "./places.ts";
import { type MountAdvice, reachAdvice } from "./reach.ts";
import { readCompose } from "./read.ts";
import { followerFindings, ownMounts, repeatedMounts, userFindings, withoutRepeat } from "./service-checks.ts";
import { type ComposeService, dataMounts, isArr, isClient } from "./services.ts";

const NO_CLIENT: PathFinding = {
  kind: "undecided",
  severity: "warning",
  title: "These files have no download client that is known, so downloads were not checked",
  steps: ["Add the file of qBittorrent, SABnzbd, NZBGet, Transmission, Deluge or rTorrent."],
};

const notRecognised = (why: string): ComposeReport => ({
  recognised: false,
  reason: `This is not recognised as the compose file of an Arr stack. ${why}`,
  findings: [],
  mounts: [],
  corrected: [],
  changes: [],
  afterwards: [],
});

export function analyseCompose({ files, nas }: ComposeRequest): ComposeReport {
  try {
    const { services, gaps } = readCompose(files);
    if (services.some(isArr)) return analyse(services, gaps, (place) => nas === true || isNas(place));
    const more = gaps.map(({ title }) => ` ${title}.`).join("");
    return notRecognised(`No service has an image of Sonarr, Radarr, Lidarr, Readarr or Whisparr.${more}`);
  } catch (error) {
    if (error instanceof ProblemsError) return notRecognised(error.message);
    throw error;
  }
}

function analyse(read: ComposeService[], gaps: PathFinding[], isShare: (place: HostPath) => boolean): ComposeReport {
  const verdicts: MountAdvice[] = [];
  const services = read.map((service) => {
    // On a NAS, the inner mount may be what brings a child dataset into the container.
    const repeats = isArr(service) ? repeatedMounts(service).filter(({ place }) => !isShare(place)) : [];
    verdicts.push(...repeats.map((mount) => withoutRepeat(service, mount)));
    return { ...service, mounts: service.mounts.filter((mount) => !repeats.includes(mount)) };
  });
  const pairs = pairsOf(services);
  verdicts.push(...services.flatMap((service) => ownMounts(service, services)));
  verdicts.push(...pairs.map((pair) => reachAdvice(pair, services)));

  const routes = pairs.filter((pair) => !pair.isUndecided).map(importRouteOf);
  const isOnNas = (route: ImportRoute): boolean => hostPathsOf(route).some(isShare);
  const isLacking = ({ link, canLink, apart }: ImportRoute): boolean =>
    apart.length > 0 || Boolean(canLink && link && !agrees(link));
  const lacking = routes.filter((route) => isLacking(route) && !isOnNas(route));
  const layout = lacking.length > 0 ? oneMount(lacking, services) : undefined;

  const findings = [
    ...verdicts.flatMap((verdict) => verdict.findings),
    ...routes.flatMap((route) => linkFindings(route, isOnNas(route), layout?.summary)),
    ...pairs.flatMap(userFindings),
    ...services
      .filter(({ role }) => role === "follower")
      .flatMap((follower) => services.filter(isArr).flatMap((arr) => followerFindings(follower, arr))),
    ...(services.some(isClient) ? [] : [NO_CLIENT]),
    ...gaps,
  ];
  const mounts = read.flatMap((service) =>
    (service.role ? dataMounts(service) : []).map(({ place, target }) => ({
      service: service.name,
      source: placeText(place),
      target,
      isNas: isShare(place),
    })),
  );
  return {
    recognised: true,
    findings: inOrder(findings),
    mounts,
    afterwards: layout?.afterwards ?? [],
    ...applyEdits([...verdicts.flatMap(({ edits }) => edits), ...(layout?.edits ?? [])], services),
  };
}
