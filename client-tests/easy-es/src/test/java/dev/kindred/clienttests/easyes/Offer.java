package dev.kindred.clienttests.easyes;

import org.dromara.easyes.annotation.IndexField;
import org.dromara.easyes.annotation.IndexId;
import org.dromara.easyes.annotation.IndexName;
import org.dromara.easyes.annotation.rely.FieldType;
import org.dromara.easyes.annotation.rely.IdType;
import org.dromara.easyes.common.join.BaseJoin;

/** The child. */
@IndexName("shop")
public class Offer extends BaseJoin {
    @IndexId(type = IdType.CUSTOMIZE)
    private String id;

    @IndexField(fieldType = FieldType.KEYWORD)
    private String seller;

    private Integer price;

    static Offer of(String id, String seller, int price) {
        Offer offer = new Offer();
        offer.setId(id);
        offer.setSeller(seller);
        offer.setPrice(price);
        return offer;
    }

    public String getId() {
        return id;
    }

    public void setId(String id) {
        this.id = id;
    }

    public String getSeller() {
        return seller;
    }

    public void setSeller(String seller) {
        this.seller = seller;
    }

    public Integer getPrice() {
        return price;
    }

    public void setPrice(Integer price) {
        this.price = price;
    }
}
