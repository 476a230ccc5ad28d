package dev.kindred.clienttests.easyes;

import org.dromara.easyes.annotation.IndexField;
import org.dromara.easyes.annotation.IndexId;
import org.dromara.easyes.annotation.IndexName;
import org.dromara.easyes.annotation.Join;
import org.dromara.easyes.annotation.Node;
import org.dromara.easyes.annotation.rely.FieldType;
import org.dromara.easyes.annotation.rely.IdType;
import org.dromara.easyes.common.join.BaseJoin;

/** The parent. Its annotations define the whole index. */
@IndexName("shop")
@Join(nodes = @Node(parentClass = Product.class, childClasses = Offer.class))
public class Product extends BaseJoin {
    @IndexId(type = IdType.CUSTOMIZE)
    private String id;

    @IndexField(fieldType = FieldType.TEXT)
    private String name;

    static Product of(String id, String name) {
        Product product = new Product();
        product.setId(id);
        product.setName(name);
        return product;
    }

    public String getId() {
        return id;
    }

    public void setId(String id) {
        this.id = id;
    }

    public String getName() {
        return name;
    }

    public void setName(String name) {
        this.name = name;
    }
}
