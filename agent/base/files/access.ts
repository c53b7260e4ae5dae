import { chmod, chown, stat } from "node:fs/promises";
import { dirname } from "node:path";
import {
  asPlainMode,
  ENTER,
  isReadByAll,
  modeOf,
  needsAcl,
  type Permissions,
  permissionsOfMode,
  READ,
  readAcl,
  underAnotherGroup,
  WRITE,
  withRights,
  writeAcl,
} from "../../../shared/base/files/permissions.ts";
import { Attributes } from "./attributes.ts";

export const POSIX_ACL = "system.posix_acl_access";
/** Synology's mode says nothing of a file that has either, and setting it takes both away. */
const SYNOLOGY = { own: "system.syno_acl_self", inherited: "system.syno_acl_inherit" };
/** Those of an NFS 4 mount, of TrueNAS and of Synology. They are copied unread. */
export const OTHER_ACLS = ["system.nfs4_acl", "system.nfs4_acl_xdr", SYNOLOGY.own];
const [SET_IDS, SET_GROUP, STICKY] = [0o6000, 0o2000, 0o1000];

export type Access = {
  uid: number;
  gid: number;
  permissions: Permissions;
  /** The mode's bits above the rights. */
  special: number;
  otherAcl?: { name: string; value: Buffer };
  isSynology: boolean;
};

export type Kept = { owner: boolean; group: boolean; permissions: boolean };

export async function accessOf(path: string): Promise<Access> {
  const [{ uid, gid, mode }, attributes] = await Promise.all([stat(path), Attributes.of(path)]);
  const acl = attributes?.get(POSIX_ACL);
  const [otherAcl] = OTHER_ACLS.flatMap((name) => {
    const value = attributes?.get(name);
    return value?.length ? { name, value } : [];
  });
  const isSynology = otherAcl?.name === SYNOLOGY.own || Boolean(attributes?.get(SYNOLOGY.inherited)?.length);
  const permissions = acl?.length ? readAcl(acl) : permissionsOfMode(mode);
  return { uid, gid, permissions, special: mode & (SET_IDS | STICKY), otherAcl, isSynology };
}

/** Gives a new file or folder this access. What cannot be given is made up for by giving less, never more. */
export async function giveAccess(path: string, access: Access): Promise<Kept> {
  const { uid, gid, otherAcl, isSynology } = access;
  // Only root can give a file away, and others can give it only a group of their own.
  await chown(path, uid, gid).catch(() => chown(path, -1, gid).catch(() => {}));
  const [now, attributes] = await Promise.all([stat(path), Attributes.of(path)]);
  const kept = { owner: now.uid === uid, group: now.gid === gid };
  const special = access.special & (now.isDirectory() || (kept.owner && kept.group) ? ~0 : ~SET_IDS);
  const setMode = async (permissions: Permissions): Promise<boolean> => {
    const mode = modeOf(permissions) | special;
    // File systems without modes refuse this, and on others it costs the file an ACL that it has inherited.
    if (((await stat(path)).mode & 0o7777) !== mode) await chmod(path, mode).catch(() => {});
    return ((await stat(path)).mode & ~mode & 0o077) === 0;
  };
  const ownerAlone = async (): Promise<Kept> => {
    await setMode(permissionsOfMode((modeOf(access.permissions) & 0o700) | 0o600));
    return { ...kept, permissions: false };
  };
  const setOtherAcl = (): boolean => !otherAcl || attributes?.set(otherAcl.name, otherAcl.value) === true;
  if (isSynology)
    return setOtherAcl() && (await accessOf(path)).isSynology ? { ...kept, permissions: true } : ownerAlone();

  const wanted = kept.group ? access.permissions : underAnotherGroup(access.permissions);
  const hasAcl = needsAcl(wanted) && attributes?.set(POSIX_ACL, writeAcl(wanted)) === true;
  // A new file has its folder's default ACL, which the original may never have had.
  if (!hasAcl && attributes?.get(POSIX_ACL)) attributes.remove(POSIX_ACL);
  const isNoWider = await setMode(hasAcl ? wanted : asPlainMode(wanted));
  // It goes last, since a new mode rewrites it. Its entry for "the group" would now mean other people.
  if (otherAcl && !kept.group) return { ...kept, permissions: false };
  return setOtherAcl() ? { ...kept, permissions: isNoWider && hasAcl === needsAcl(wanted) } : ownerAlone();
}

/** Whoever may change the new folder's parent can change it too, so that a run as root locks nobody out. */
export const openLikeParent = (folder: string): Promise<void> => openLike(folder, dirname(folder));

/** Gives a new folder the access of another, but its owner may always change it. */
export async function openLike(folder: string, model: string): Promise<void> {
  const access = await accessOf(model);
  const permissions = withRights(access.permissions, (rights, who) => (who === "owner" ? 7 : rights));
  await giveAccess(folder, { ...access, permissions });
}

/** The first of these files that not everyone may read. */
export async function firstPrivate(paths: readonly string[]): Promise<{ path: string; access: Access } | undefined> {
  for (const path of paths) {
    const access = await accessOf(path).catch(() => undefined);
    if (access && !access.isSynology && !isReadByAll(access.permissions)) return { path, access };
  }
  return undefined;
}

/** Closes a work folder to those who may not read what is copied into it. The others may be workers, and keep it. */
export async function closeToStrangers(folder: string, sources: readonly string[]): Promise<void> {
  const source = (await firstPrivate(sources))?.access;
  if (!source) return;
  const { mode } = await stat(folder);
  const permissions = withRights(source.permissions, (rights, who) => {
    if (who === "owner") return READ | WRITE | ENTER;
    return rights & READ ? (who === "others" ? mode : mode >> 3) & 7 : 0;
  });
  await giveAccess(folder, { ...source, permissions, special: mode & (SET_GROUP | STICKY), otherAcl: undefined });
}
