package dev.kindred.rest.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Query;
import dev.kindred.proto.v1.Sort;
import dev.kindred.proto.v1.SortOrder;
import dev.kindred.rest.json.Json;
import java.io.IOException;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class QueryJsonTest {
    private static Query read(String json) {
        return QueryJson.read(Json.parse(json.replace('\'', '"')));
    }

    private static String write(Query query) throws IOException {
        StringWriter text = new StringWriter();
        try (JsonGenerator json = Json.FACTORY.createGenerator(text)) {
            QueryJson.write(json, query);
        }
        return text.toString();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'match_all':{'boost':2.0,'_name':'all'}}",
                "{'match_none':{}}",
                "{'match':{'title':'dark ale'}}",
                "{'match':{'title':{'query':'ale','operator':'and','zero_terms_query':'all','fuzziness':'AUTO','prefix_length':1,'fuzzy_transpositions':false,'fuzzy_rewrite':'top_terms_5','max_expansions':3}}}",
                "{'match_phrase':{'title':{'query':'pale ale','slop':2}}}",
                "{'match_phrase_prefix':{'title':{'query':'pale a','max_expansions':4}}}",
                "{'match_bool_prefix':{'title':'pale a'}}",
                "{'multi_match':{'fields':['title^2.0','body'],'query':'ale','type':'cross_fields','auto_generate_synonyms_phrase_query':false}}",
                "{'query_string':{'query':'a b','default_operator':'and','fuzzy_prefix_length':2,'fuzzy_max_expansions':9,'rewrite':'scoring_boolean'}}",
                "{'simple_query_string':{'query':'a b','flags':'and|prefix'}}",
                "{'term':{'year':2020}}",
                "{'term':{'tag':{'value':'Ale','case_insensitive':true}}}",
                "{'terms':{'tag':['a',1,true,1.5],'boost':3.0}}",
                "{'terms':{'owner':{'index':'owners','path':'_id','query':{'match_all':{}}}}}",
                "{'ids':{'values':['1','2']}}",
                "{'exists':{'field':'tag'}}",
                "{'range':{'day':{'gt':'now-1d','lte':5,'time_zone':'+02:00'}}}",
                "{'range':{'days':{'gte':1,'relation':'within'}}}",
                "{'geo_distance':{'distance':'2km','at':{'lat':0.0,'lon':4.5},'ignore_unmapped':true,'boost':2.0}}",
                "{'geo_bounding_box':{'at':{'top':1.0,'left':0.0,'bottom':0.0,'right':2.0}}}",
                "{'geo_polygon':{'at':{'points':[{'lat':0.0,'lon':0.0},{'lat':1.0,'lon':0.0},{'lat':0.0,'lon':1.0}]}}}",
                "{'has_child':{'type':'a','query':{'match_all':{}},'inner_hits':{'sort':[{'_geo_distance':{'order':'desc','unit':'km','distance_type':'arc','ignore_unmapped':false,'at':[{'lat':1.0,'lon':2.0}]}}]}}}",
                "{'prefix':{'tag':'a'}}",
                "{'wildcard':{'tag':{'value':'a*','case_insensitive':true}}}",
                "{'regexp':{'tag':{'value':'a.*','flags':'interval'}}}",
                "{'fuzzy':{'tag':{'value':'ale','fuzziness':'1','transpositions':false}}}",
                "{'bool':{'filter':[{'term':{'a':'b'}}],'must_not':[{'term':{'c':'d'}}],'minimum_should_match':'1'}}",
                "{'constant_score':{'filter':{'match_all':{}}}}",
                "{'dis_max':{'queries':[{'match_all':{}}],'tie_breaker':0.5}}",
                "{'dis_max':{'queries':[]}}",
                "{'boosting':{'positive':{'match_all':{}},'negative':{'match_none':{}},'negative_boost':0.0}}",
                "{'function_score':{'functions':[{'filter':{'match_all':{}},'weight':2.0},{'field_value_factor':{'field':'n','modifier':'log1p'}},{'random_score':{'seed':4}},{'gauss':{'n':{'origin':1,'scale':2},'multi_value_mode':'avg'}}],'score_mode':'sum'}}",
                "{'nested':{'path':'a','query':{'match_all':{}},'score_mode':'max'}}",
                "{'has_child':{'type':'a','query':{'match_all':{}},'min_children':0,'inner_hits':{'size':1,'sort':[{'n':{'order':'desc'}}],'_source':false},'_scope':'s'}}",
                "{'has_parent':{'parent_type':'a','query':{'match_all':{}},'score':true}}",
                "{'parent_id':{'type':'a','id':'1'}}",
                "{'top_children':{'type':'a','query':{'match_all':{}},'factor':3}}"
            })
    void writesWhatItReads(String json) throws IOException {
        assertThat(Json.parse(write(read(json))).node())
                .isEqualTo(Json.parse(json.replace('\'', '"')).node());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        {'filtered':{'query':{'term':{'a':1}},'filter':{'term':{'b':2}}}} | {'bool':{'must':{'term':{'a':1}},'filter':{'term':{'b':2}}}}
        {'and':[{'term':{'a':1}}]} | {'bool':{'must':{'term':{'a':1}}}}
        {'or':{'filters':[{'term':{'a':1}}],'_cache':true}} | {'bool':{'should':{'term':{'a':1}}}}
        {'not':{'term':{'a':1}}} | {'bool':{'must_not':{'term':{'a':1}}}}
        {'not':{'filter':{'term':{'a':1}}}} | {'bool':{'must_not':{'term':{'a':1}}}}
        {'missing':{'field':'a'}} | {'bool':{'must_not':{'exists':{'field':'a'}}}}
        {'type':{'value':'song'}} | {'term':{'_type':'song'}}
        {'query':{'term':{'a':1}}} | {'term':{'a':1}}
        {'term':{'a':1,'_name':'n'}} | {'term':{'a':{'value':1,'_name':'n'}}}
        {'match':{'a':{'query':'b c','type':'phrase'}}} | {'match_phrase':{'a':'b c'}}
        {'range':{'a':{'from':1,'to':null,'include_lower':false}}} | {'range':{'a':{'gt':1}}}
        {'has_child':{'child_type':'a','score_type':'total','query':{'match_all':{}}}} | {'has_child':{'type':'a','score_mode':'sum','query':{'match_all':{}}}}
        {'has_parent':{'type':'a','score_type':'score','filter':{'match_all':{}}}} | {'has_parent':{'parent_type':'a','score':true,'query':{'constant_score':{'filter':{'match_all':{}}}}}}
        {'wrapper':{'query':'eyJ0ZXJtIjp7ImEiOjF9fQ=='}} | {'term':{'a':1}}
        """)
    void readsOtherSpellings(String spelling, String plain) {
        assertThat(read(spelling)).isEqualTo(read(plain));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        {} | exactly one query
        {'geo_shape':{}} | the query [geo_shape]
        {'term':{'a':1,'b':2}} | exactly one field
        {'term':{'a':[1]}} | a string, a number or a boolean
        {'match':{'a':{'query':'b','colour':1}}} | [colour]
        {'terms':{'a':'b'}} | an array of values
        {'terms':{'a':{'index':'i','path':'p'}}} | either [id] or [query]
        {'has_child':{'type':'a','query':[{'match_all':{}}]}} | is an array
        {'has_child':{'type':'a','query':{'match_all':{}},'score_mode':'best'}} | one of [avg, max, min, none, sum, total]
        {'function_score':{'script_score':{}}} | [script_score]
        {'function_score':{'weight':1,'functions':[]}} | not both
        {'multi_match':{'query':'a','fields':['b^c']}} | title^2
        {'wrapper':{'query':'eyJ3cmFwcGVyIjp7InF1ZXJ5IjoiZTMwPSJ9fQ=='}} | inside another
        """)
    void refusesByName(String json, String reason) {
        assertThatThrownBy(() -> read(json))
                .isInstanceOf(KindredException.class)
                .hasMessageContaining(reason);
    }

    @Test
    void readsEverySpellingOfASort() {
        List<Sort> keys = SortJson.read(Json.parse("[\"a\", {\"b\": \"DESC\"}, {\"c\": {\"order\": \"asc\"}}]"));

        assertThat(keys).isEqualTo(SortJson.readParameter(Json.parse("\"a,b:desc,c:asc\"")));
        assertThat(keys)
                .extracting(Sort::getOrder)
                .containsExactly(SortOrder.SORT_ORDER_DEFAULT, SortOrder.SORT_ORDER_DESC, SortOrder.SORT_ORDER_ASC);
    }
}
