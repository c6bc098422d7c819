/* Locating metadata: the user's, then the Link header, then the site's locations, then the file's own header. */
import { parseTemplate } from "url-template";
import { storedBytes } from "../read/bytes.js";
import { StatusError } from "./http.js";
import { isRemote } from "./loader.js";
import { loadExisting, readDocument, readText } from "./metadata/document.js";
import { isObject } from "./metadata/place.js";
import { embeddedGroup, loadMetadata, readMetadata } from "./metadata/read.js";
import type { CsvwGroup, Loader, Resource, Tell } from "./model.js";
import { resolveUrl, sameUrl, withoutFragment } from "./urls.js";

export interface DiscoverOptions {
  /** The absolute URL of metadata or of tabular data. */
  input: string;
  /** The absolute URL of the user's own metadata. */
  metadata?: string;
  loader: Loader;
  tell: Tell;
}

const DEFAULT_LOCATIONS: string[] = ["{+url}-metadata.json", "csv-metadata.json"];
const MOST_LOCATIONS: number = 32;
const JSON_TYPE: RegExp = /^application\/(?:csvm\+|ld\+)?json\s*(?:;|$)/i;
const LINK: RegExp = /<([^<>]*)>((?:[^,"<]|"(?:[^"\\]|\\.)*")*)/g;
const PARAMETER: RegExp = /;\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;\s]*))/g;

function isMetadata({ url, contentType = "" }: Resource): boolean {
  return JSON_TYPE.test(contentType) || /\.json(?:ld)?$/i.test(new URL(url).pathname);
}

/** The metadata that the Link headers name, the last first. */
function linked({ url, link = "" }: Resource): string[] {
  return [...link.matchAll(LINK)].reverse().flatMap(([, target = "", rest = ""]) => {
    const parameters = [...rest.matchAll(PARAMETER)];
    const [rel = "", type = ""] = ["rel", "type"].map((name) => {
      const parameter = parameters.find((each) => each[1]?.toLowerCase() === name);
      return parameter?.[2] ?? parameter?.[3];
    });
    return /(?:^|\s)describedby(?:\s|$)/i.test(rel) && JSON_TYPE.test(type) ? (resolveUrl(target, url) ?? []) : [];
  });
}

/** To discovery, any error status means that nothing is there: many servers answer 403 for what they lack. */
async function probe(url: string, referrer: string, loader: Loader): Promise<Resource | StatusError | undefined> {
  return loader.load(url, referrer).catch((error: unknown) => {
    if (!(error instanceof StatusError)) throw error;
    return error;
  });
}

async function siteLocations(url: string, loader: Loader): Promise<string[]> {
  const site = isRemote(url) ? await probe(new URL("/.well-known/csvm", url).href, url, loader) : undefined;
  // Some sites answer every URL with a page.
  const configured = site && "source" in site && !/html/i.test(site.contentType ?? "");
  const lines = configured ? (await readText(site.source)).split("\n") : DEFAULT_LOCATIONS;
  return lines
    .filter((line) => line.trim() !== "")
    .slice(0, MOST_LOCATIONS)
    .flatMap((line) => resolveUrl(parseTemplate(line.trim()).expand({ url }), url) ?? []);
}

async function startsAsJson({ source }: Resource): Promise<boolean> {
  for await (const chunk of storedBytes(source)) return /^\s*(?:[{[]|$)/.test(chunk.toString());
  return false;
}

/** Asked before the document is checked, so that one about other files can neither fail the run nor fetch more. */
function tableUrls(document: unknown, url: string): string[] {
  if (!isObject(document)) return [];
  const given = [document["@context"]].flat().find(isObject)?.["@base"];
  const base = (typeof given === "string" && resolveUrl(given, url)) || url;
  return [document.tables ?? document]
    .flat()
    .flatMap((table) => (isObject(table) && typeof table.url === "string" ? (resolveUrl(table.url, base) ?? []) : []));
}

async function locate(url: string, data: Resource, { loader, tell }: DiscoverOptions): Promise<CsvwGroup | undefined> {
  const tried = new Set<string>();

  async function firstOf(locations: string[], promised: boolean): Promise<CsvwGroup | undefined> {
    for (const location of locations) {
      if (tried.has(location)) continue;
      tried.add(location);
      const file = loader.nameOf(location);
      const ignore = (problem: string, hint: string): void => {
        const message = `${file} ${problem}, so it is ignored.`;
        tell({ code: "csvw_metadata", level: "warning", message, hint, locations: [{ file }] });
      };
      const found = await probe(location, data.url, loader);
      // A server that ignores the query answers `data.csv?x-metadata.json` with the data itself.
      if (!found || !("source" in found) || (isRemote(location) && !(await startsAsJson(found)))) {
        if (promised || (found instanceof StatusError && found.status >= 500)) {
          ignore("cannot be fetched as metadata", "Check the server, or name the metadata with --metadata.");
        }
        continue;
      }
      const document = await readDocument(found);
      if (tableUrls(document, found.url).some((table) => sameUrl(table, url) || sameUrl(table, data.url))) {
        return readMetadata(document, { url: found.url, loader, tell });
      }
      ignore(`does not describe ${loader.nameOf(url)}`, "If it should, make that file the url of one of its tables.");
    }
    return undefined;
  }

  return (
    (await firstOf(linked(data).slice(0, MOST_LOCATIONS), true)) ?? firstOf(await siteLocations(url, loader), false)
  );
}

export async function discover(options: DiscoverOptions): Promise<CsvwGroup> {
  const { metadata, loader, tell } = options;
  const url = withoutFragment(options.input);
  if (metadata !== undefined) {
    const group = await loadMetadata(metadata, { loader, tell });
    // The Recommendation allows this, but whoever named the file should learn that it goes unread.
    if (!sameUrl(url, metadata) && !group.tables.some((table) => sameUrl(table.url, url))) {
      const [file, unread] = [loader.nameOf(metadata), loader.nameOf(url)];
      const message = `${file} does not describe ${unread}: the tables that it does describe are read instead.`;
      const hint = `To read ${unread}, make it the url of a table.`;
      tell({ code: "csvw_metadata", level: "info", message, hint, locations: [{ file }] });
    }
    return group;
  }
  const resource = await loadExisting(loader, url);
  if (isMetadata(resource)) return readMetadata(await readDocument(resource), { url: resource.url, loader, tell });
  return (await locate(url, resource, options)) ?? embeddedGroup(url);
}
