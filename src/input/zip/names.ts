// A member is a file named `feed.zip!/stops.txt`. An input of that name holds the bytes of the whole archive, as that of
// a gzip file holds compressed bytes. So it can come from the disk, Git or a pipe, and is unpacked only to be read.

/** The extension tells the mark from a folder such as `Yahoo!/`. Where there is none, a second `/` does. */
const MEMBER_NAME = /^(.*?)(?:!\/\/|(?<=\.\w+)!\/)(.*)$/s;

export function memberName(archive: string, member: string): string {
  return `${archive}!${/\.\w+$/.test(archive) && !member.startsWith("/") ? "/" : "//"}${member}`;
}

/** `member` is undefined for any other file. */
export function splitName(name: string): { file: string; member?: string } {
  const [, file = name, member] = (name.includes("!/") && MEMBER_NAME.exec(name)) || [];
  return { file, member };
}

/** The real file behind a name: a member's archive, or else the file itself. */
export function realFile(name: string): string {
  return splitName(name).file;
}

/** Whether to look for members in a file before it is read. Others turn out to be archives only then. */
export function mayHaveMembers(file: string, member: string | undefined): boolean {
  return member !== undefined || /\.zip$|^stdin$/i.test(file);
}
