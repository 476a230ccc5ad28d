package dev.kindred.clienttests.easyes;

import org.dromara.easyes.core.kernel.BaseEsMapper;

public interface ProductMapper extends BaseEsMapper<Product> {}
