// One unknown field fails a whole query, and Medium's schema is not public. So there are simpler queries to fall back on.

export interface Query {
  name: string;
  document: string;
  /** Whether the query can send a Friend Link's key, and learns whether the text is only a preview. */
  supportsPaywall: boolean;
}

const minify = (document: string): string => document.replace(/\s+/g, ' ');

/** The fields that clients have asked for since 2021. */
const CORE_BODY = `bodyModel {
  paragraphs {
    name type text href layout
    markups { type start end href anchorType userId }
    metadata { id originalWidth originalHeight }
    iframe { mediaResource { id href iframeSrc iframeWidth iframeHeight } }
  }
}`;

export const FULL_QUERY: Query = {
  name: 'full',
  supportsPaywall: true,
  document: minify(`query ReadPost($id: ID!, $options: PostMeteringOptions) {
    postResult(id: $id) {
      __typename
      ... on Post {
        title mediumUrl canonicalUrl firstPublishedAt latestPublishedAt readingTime detectedLanguage isLocked
        tags { displayTitle }
        creator { id name username }
        collection { name slug domain }
        previewContent { subtitle }
        content(postMeteringOptions: $options) {
          isLockedPreviewOnly
          bodyModel {
            sections { startIndex }
            paragraphs {
              name type text href layout hasDropCap
              markups { type start end href anchorType userId }
              metadata { id originalWidth originalHeight alt }
              codeBlockMetadata { lang mode }
              mixtapeMetadata { href thumbnailImageId }
              iframe { mediaResource { id href title iframeSrc iframeWidth iframeHeight } }
            }
          }
        }
      }
    }
  }`),
};

/** Richest first. */
export const QUERIES: readonly Query[] = [
  FULL_QUERY,
  {
    name: 'core',
    supportsPaywall: true,
    document: minify(`query ReadPost($id: ID!, $options: PostMeteringOptions) {
      post(id: $id) {
        title createdAt isLocked creator { id name }
        content(postMeteringOptions: $options) { isLockedPreviewOnly ${CORE_BODY} }
      }
    }`),
  },
  {
    name: 'bare',
    supportsPaywall: false,
    document: minify(`query ReadPost($id: ID!) {
      post(id: $id) { title createdAt creator { id name } content { ${CORE_BODY} } }
    }`),
  },
];
