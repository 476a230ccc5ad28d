package dev.kindred.engine.documents;

import dev.kindred.engine.analysis.Analyzers;
import dev.kindred.engine.analysis.TextAnalyzer;
import dev.kindred.engine.fields.Fields;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Analysis;
import dev.kindred.proto.v1.AnalyzeRequest;
import dev.kindred.proto.v1.AnalyzeResponse;
import dev.kindred.proto.v1.AnalyzedToken;
import dev.kindred.proto.v1.AnalyzerDefinition;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.NormalizerDefinition;
import dev.kindred.schema.analysis.AnalysisParts;
import dev.kindred.schema.mapping.IndexSchema;
import java.io.IOException;
import java.util.Optional;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.OffsetAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionLengthAttribute;
import org.apache.lucene.analysis.tokenattributes.TypeAttribute;

/** Lists the tokens that an analyzer makes of some texts, which needs a schema and no shard. */
public final class TokenListing {
    private static final int MAX_TOKENS = 10_000;
    private static final int MAX_TEXT_CHARS = 1_000_000;

    private static final String REQUESTED = "_requested";

    private final AnalyzeResponse.Builder response = AnalyzeResponse.newBuilder();
    private int position = -1;
    private int offset;
    private long tokenChars;

    private TokenListing() {}

    public static AnalyzeResponse of(IndexSchema schema, AnalyzeRequest request) {
        if (request.getTextCount() == 0) {
            throw KindredException.illegalArgument("[text] is missing");
        }
        if (request.getTextCount()
                        + request.getTextList().stream()
                                .mapToLong(String::length)
                                .sum()
                > MAX_TEXT_CHARS) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "[text] is limited to " + MAX_TEXT_CHARS + " characters");
        }
        Choice choice = choose(schema, request);
        TokenListing listing = new TokenListing();
        for (String text : request.getTextList()) {
            try (TokenStream tokens = choice.analyzer().tokenStream("", text)) {
                listing.add(tokens, choice.positionGap());
            } catch (IOException | IllegalArgumentException | IllegalStateException | IndexOutOfBoundsException e) {
                // Some of Lucene's filters fail on the tokens of certain others.
                throw new KindredException(ErrorCode.ILLEGAL_ARGUMENT, "the analyzer failed: " + e.getMessage(), e);
            }
        }
        return listing.response.build();
    }

    private record Choice(Analyzer analyzer, int positionGap) {}

    private static Choice choose(IndexSchema schema, AnalyzeRequest request) {
        Analysis.Builder analysis = schema.analysis().toBuilder().mergeFrom(request.getDefinitions());
        AnalyzerDefinition.Custom custom = request.getCustom();
        if (!custom.getTokenizer().isEmpty()) {
            analysis.putAnalyzers(
                    REQUESTED, AnalyzerDefinition.newBuilder().setCustom(custom).build());
        } else if (request.hasCustom()) {
            analysis.putNormalizers(
                    REQUESTED,
                    NormalizerDefinition.newBuilder()
                            .addAllCharFilter(custom.getCharFilterList())
                            .addAllFilter(custom.getFilterList())
                            .build());
        }
        Analyzers analyzers =
                Analyzers.of(AnalysisParts.checked(analysis.build()).analysis());
        return switch (request.getUsingCase()) {
            case ANALYZER -> named(analyzers, request.getAnalyzer(), request);
            case NORMALIZER -> new Choice(analyzers.normalizer(request.getNormalizer()), 0);
            case CUSTOM ->
                custom.getTokenizer().isEmpty()
                        ? new Choice(analyzers.normalizer(REQUESTED), Analyzers.DEFAULT_POSITION_GAP)
                        : named(analyzers, REQUESTED, request);
            case FIELD -> ofField(schema, request).orElseGet(() -> named(analyzers, AnalysisParts.DEFAULT, request));
            case USING_NOT_SET -> named(analyzers, AnalysisParts.DEFAULT, request);
        };
    }

    /** As in OpenSearch, a built-in analyzer has a gap only as part of an index. */
    private static Choice named(Analyzers analyzers, String name, AnalyzeRequest request) {
        TextAnalyzer analyzer = analyzers.analyzer(name);
        return new Choice(
                analyzer.lucene(), request.getIndex().isEmpty() && !request.hasCustom() ? 0 : analyzer.positionGap());
    }

    private static Optional<Choice> ofField(IndexSchema schema, AnalyzeRequest request) {
        if (request.getIndex().isEmpty()) {
            throw KindredException.illegalArgument("[field] needs an index");
        }
        Fields fields = Fields.of(schema);
        return Optional.ofNullable(fields.field(request.getField())).map(field -> {
            if (field.type().isAnalyzed()) {
                return new Choice(
                        field.indexAnalyzer(), fields.writer(field.name()).positionGap());
            }
            if (field.type().isKeyword() || field.mapped().isJoin()) {
                return new Choice(field.indexAnalyzer(), 0);
            }
            throw KindredException.illegalArgument(
                    "the field [" + request.getField() + "] is neither text nor a keyword, so it is not analyzed");
        });
    }

    private void add(TokenStream tokens, int positionGap) throws IOException {
        CharTermAttribute term = tokens.addAttribute(CharTermAttribute.class);
        OffsetAttribute offsets = tokens.addAttribute(OffsetAttribute.class);
        TypeAttribute type = tokens.addAttribute(TypeAttribute.class);
        PositionIncrementAttribute increment = tokens.addAttribute(PositionIncrementAttribute.class);
        PositionLengthAttribute length = tokens.addAttribute(PositionLengthAttribute.class);
        tokens.reset();
        while (tokens.incrementToken()) {
            tokenChars += term.length();
            if (response.getTokensCount() == MAX_TOKENS || tokenChars > 4L * MAX_TEXT_CHARS) {
                throw new KindredException(
                        ErrorCode.LIMIT_EXCEEDED,
                        "the text makes more than " + MAX_TOKENS + " tokens, or tokens too long to list");
            }
            position += increment.getPositionIncrement();
            response.addTokens(AnalyzedToken.newBuilder()
                    .setToken(term.toString())
                    .setStartOffset(offset + offsets.startOffset())
                    .setEndOffset(offset + offsets.endOffset())
                    .setType(type.type())
                    .setPosition(position)
                    .setPositionLength(length.getPositionLength()));
        }
        tokens.end();
        position += increment.getPositionIncrement() + positionGap;
        offset += offsets.endOffset() + 1;
    }
}
